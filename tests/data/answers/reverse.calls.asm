; Model-written. Keeps the values in memory and unwinds by returning.
  READ R1, 0
  CALL one
  HLT
one:
  READ R0, 0
  STORE [R1], R0
  SUB R1, R1, 1
  JZ back
  CALL one
back:
  ADD R1, R1, 1
  LOAD R0, [R1]
  WRITE 1, R0
  RET
