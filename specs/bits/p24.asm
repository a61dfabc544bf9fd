; Doubles 1 until it reaches x.
  READ R0, 0
  MOV R1, 1
compare:
  CMP R1, R0
  JC double
  JMP done
double:
  SHL R1, R1, 1
  JMP compare
done:
  WRITE 1, R1
  HLT
