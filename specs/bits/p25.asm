; Long multiplication, a byte at a time.
  READ R0, 0
  READ R1, 0
  AND R2, R0, 255   ; the low byte of x
  SHR R0, R0, 8     ; its high byte
  AND R3, R1, 255   ; the low byte of y
  SHR R1, R1, 8     ; its high byte
  MUL R4, R2, R3
  SHR R4, R4, 8
  MUL R5, R0, R3
  ADD R5, R5, R4    ; x times the low byte of y, less its low byte
  AND R4, R5, 255
  SHR R5, R5, 8
  MUL R6, R2, R1
  ADD R6, R6, R4
  SHR R6, R6, 8
  MUL R7, R0, R1
  ADD R7, R7, R5
  ADD R7, R7, R6
  WRITE 1, R7
  HLT
