; Looks right, but the sum can overflow.
  READ R0, 0
  READ R1, 0
  ADD R0, R0, R1
  SHR R0, R0, 1
  WRITE 1, R0
