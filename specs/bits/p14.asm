; Halves each value, and adds 1 if both were odd.
  READ R0, 0
  READ R1, 0
  AND R2, R0, R1
  AND R2, R2, 1
  SHR R0, R0, 1
  SHR R1, R1, 1
  ADD R0, R0, R1
  ADD R0, R0, R2
  WRITE 1, R0
  HLT
