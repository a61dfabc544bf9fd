; Model-written. Multiplies and adds.
  READ R3, 0
  READ R0, 0
next:
  READ R1, 0
  MUL R2, R2, R3
  ADD R2, R2, R1
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R2
  HLT
