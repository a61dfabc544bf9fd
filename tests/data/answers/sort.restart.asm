; Model-written. Swaps the first pair that is out of order, and starts again.
  READ R1, 0
take:
  READ R0, 0
  ADD R2, R2, 1
  STORE [R2], R0
  CMP R2, R1
  JNZ take
again:
  MOV R2, R1
pair:
  MOV R3, R2
  SUB R2, R2, 1
  JZ give
  LOAD R4, [R2]
  LOAD R5, [R3]
  CMP R5, R4
  JN swap
  JMP pair
swap:
  STORE [R3], R4
  STORE [R2], R5
  JMP again
give:
  ADD R2, R2, 1
  LOAD R0, [R2]
  WRITE 1, R0
  CMP R2, R1
  JNZ give
  HLT
