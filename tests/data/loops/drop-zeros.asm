; Model-written. Skips the write.
  READ R0, 0
next:
  READ R1, 0
  OR R1, R1, R1
  JZ skip
  WRITE 1, R1
skip:
  SUB R0, R0, 1
  JNZ next
  HLT
