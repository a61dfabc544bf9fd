; Model-written. Multiplies twice.
  READ R0, 0
  MOV R2, 1
next:
  READ R1, 0
  MUL R2, R2, R1
  MUL R2, R2, R1
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R2
  HLT
