; Model-written. Bubble sort, until a pass swaps nothing.
  READ R1, 0
take:
  READ R0, 0
  STORE [R2], R0
  ADD R2, R2, 1
  CMP R2, R1
  JNZ take
pass:
  MOV R7, 0
  MOV R2, 0
pair:
  MOV R3, R2
  ADD R2, R2, 1
  CMP R2, R1
  JZ passed
  LOAD R4, [R3]
  LOAD R5, [R2]
  CMP R5, R4
  JN swap
  JMP pair
swap:
  STORE [R3], R5
  STORE [R2], R4
  MOV R7, 1
  JMP pair
passed:
  CMP R7, 0
  JNZ pass
give:
  LOAD R0, [R7]
  WRITE 1, R0
  ADD R7, R7, 1
  CMP R7, R1
  JNZ give
  HLT
