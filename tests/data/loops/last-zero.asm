; Model-written. Keeps the index.
  READ R0, 0
next:
  READ R1, 0
  CMP R1, 0
  JNZ other
  MOV R3, R2
other:
  ADD R2, R2, 1
  CMP R2, R0
  JNZ next
  WRITE 1, R3
  HLT
