; Model-written. Gathers the differing bits.
  READ R0, 0
  MOV R3, R0
first:
  READ R1, 0
  PUSH R1
  SUB R3, R3, 1
  JNZ first
second:
  READ R1, 0
  POP R2
  XOR R1, R1, R2
  OR R4, R4, R1
  SUB R0, R0, 1
  JNZ second
  CMP R4, 0
  JNZ done
  MOV R0, 1
done:
  WRITE 1, R0
  HLT
