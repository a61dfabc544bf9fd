; Model-written. Gathers the signs of the differences.
  READ R0, 0
next:
  READ R1, 0
  SUB R2, R1, R2
  OR R3, R3, R2
  MOV R2, R1
  SUB R0, R0, 1
  JNZ next
  NOT R3, R3
  SHR R3, R3, 15
  WRITE 1, R3
  HLT
