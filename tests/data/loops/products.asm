; Model-written. Multiplies by adding.
  READ R0, 0
pair:
  READ R1, 0
  READ R2, 0
again:
  ADD R3, R3, R1
  SUB R2, R2, 1
  JNZ again
  SUB R0, R0, 1
  JNZ pair
  WRITE 1, R3
  HLT
