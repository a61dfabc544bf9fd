; Model-written. Stores the values downward and writes them upward.
  READ R1, 0
  MOV R2, R1
take:
  READ R0, 0
  STORE [R2], R0
  SUB R2, R2, 1
  JNZ take
give:
  ADD R2, R2, 1
  LOAD R0, [R2]
  WRITE 1, R0
  CMP R2, R1
  JNZ give
  HLT
