; Model-written. Tries each bit of the root from the top.
  READ R0, 0
  MOV R2, 128
bit:
  OR R3, R1, R2
  MUL R4, R3, R3
  CMP R0, R4
  JC skip
  MOV R1, R3
skip:
  SHR R2, R2, 1
  JNZ bit
  WRITE 1, R1
  HLT
