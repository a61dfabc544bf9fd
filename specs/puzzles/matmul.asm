; Keeps A in R0 to R3, and adds in the products of each value of B as it is read.
  READ R0, 0
  READ R1, 0
  READ R2, 0
  READ R3, 0
  READ R6, 0        ; b[0]
  MUL R4, R0, R6
  MUL R6, R2, R6
  READ R7, 0        ; b[1]
  MUL R5, R0, R7
  MUL R7, R2, R7
  READ R0, 0        ; b[2]
  MUL R2, R1, R0
  ADD R4, R4, R2
  MUL R2, R3, R0
  ADD R6, R6, R2
  READ R0, 0        ; b[3]
  MUL R2, R1, R0
  ADD R5, R5, R2
  MUL R2, R3, R0
  ADD R7, R7, R2
  WRITE 1, R4
  WRITE 1, R5
  WRITE 1, R6
  WRITE 1, R7
  HLT
