; Adds up the bits from the lowest.
  READ R0, 0
  MOV R1, 0         ; 1 bits so far
next:
  AND R2, R0, 1
  ADD R1, R1, R2
  SHR R0, R0, 1
  JNZ next
  WRITE 1, R1
  HLT
