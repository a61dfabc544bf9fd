; Model-written. Pops the values, so it goes backward.
  READ R0, 0
  MOV R3, R0
take:
  READ R1, 0
  ADD R2, R2, R1
  MUL R1, R1, R0
  PUSH R1
  SUB R3, R3, 1
  JNZ take
next:
  POP R1
  SUB R1, R2, R1
  SHR R1, R1, 15
  ADD R3, R3, R1
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R3
  HLT
