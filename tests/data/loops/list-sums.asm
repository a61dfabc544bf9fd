; Model-written. Adds the zero too.
  READ R0, 0
list:
  MOV R2, 0
next:
  READ R1, 0
  ADD R2, R2, R1
  CMP R1, 0
  JNZ next
  WRITE 1, R2
  SUB R0, R0, 1
  JNZ list
  HLT
