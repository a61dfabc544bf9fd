; Model-written. Counts down.
  READ R0, 0
pair:
  READ R1, 0
  READ R2, 0
again:
  WRITE 1, R2
  SUB R1, R1, 1
  JNZ again
  SUB R0, R0, 1
  JNZ pair
  HLT
