; Cuts out both fields and puts each back in the place of the other.
  READ R0, 0        ; x
  READ R1, 0        ; m
  READ R2, 0        ; k
  SHL R3, R1, R2    ; the high mask
  AND R4, R0, R1
  SHL R4, R4, R2    ; the low field, moved up
  AND R5, R0, R3
  SHR R5, R5, R2    ; the high field, moved down
  OR R6, R1, R3
  NOT R6, R6
  AND R0, R0, R6
  OR R0, R0, R4
  OR R0, R0, R5
  WRITE 1, R0
  HLT
