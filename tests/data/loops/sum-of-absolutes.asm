; Model-written. Negates until it is not negative.
  READ R0, 0
next:
  READ R1, 0
flip:
  MUL R1, R1, -1
  JN flip
  ADD R2, R2, R1
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R2
  HLT
