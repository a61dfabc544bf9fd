; Wrong: reads a value before it looks at n.
  READ R1, 0
next:
  READ R2, 0
  ADD R0, R0, R2
  SUB R1, R1, 1
  JNZ next
  WRITE 1, R0
  HLT
