; Model-written. Recovers the older term by subtraction.
  READ R3, 0
  MOV R0, 1
next:
  WRITE 1, R0
  ADD R0, R0, R1
  SUB R1, R0, R1
  SUB R3, R3, 1
  JNZ next
  HLT
