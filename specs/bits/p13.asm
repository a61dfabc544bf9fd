; Tests for each of the three cases.
  READ R0, 0
  MOV R1, 0
  CMP R0, 0
  JZ done
  JN negative
  MOV R1, 1
  JMP done
negative:
  MOV R1, -1
done:
  WRITE 1, R1
  HLT
