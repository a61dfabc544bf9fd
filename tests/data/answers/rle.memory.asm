; Model-written. Stores the values first, then measures each run by its indices.
  READ R1, 0
take:
  READ R0, 0
  STORE [R2], R0
  ADD R2, R2, 1
  CMP R2, R1
  JNZ take
run:
  LOAD R0, [R3]
  MOV R4, R3
same:
  ADD R3, R3, 1
  CMP R3, R1
  JZ ended
  LOAD R5, [R3]
  CMP R5, R0
  JZ same
ended:
  WRITE 1, R0
  SUB R4, R3, R4
  WRITE 1, R4
  CMP R3, R1
  JNZ run
  HLT
