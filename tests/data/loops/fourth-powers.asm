; Model-written. Squares twice.
  READ R0, 0
next:
  READ R1, 0
  MUL R1, R1, R1
  MUL R1, R1, R1
  WRITE 1, R1
  SUB R0, R0, 1
  JNZ next
  HLT
