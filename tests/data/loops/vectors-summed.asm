; Model-written. Counts down through memory twice.
  READ R0, 0
  MOV R3, R0
first:
  READ R1, 0
  STORE [R3], R1
  SUB R3, R3, 1
  JNZ first
second:
  READ R1, 0
  LOAD R2, [R0]
  ADD R1, R1, R2
  WRITE 1, R1
  SUB R0, R0, 1
  JNZ second
  HLT
