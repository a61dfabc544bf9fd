; Shared bits count in full, and the others by half.
  READ R0, 0
  READ R1, 0
  AND R2, R0, R1
  XOR R3, R0, R1
  SHR R3, R3, 1
  ADD R2, R2, R3
  WRITE 1, R2
