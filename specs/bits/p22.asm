; Counts the 1 bits, and keeps the lowest bit of the count.
  READ R0, 0
  MOV R1, 0         ; 1 bits so far
next:
  AND R2, R0, 1
  ADD R1, R1, R2
  SHR R0, R0, 1
  JNZ next
  AND R1, R1, 1
  WRITE 1, R1
  HLT
