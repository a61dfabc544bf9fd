; Model-written. Three nested loops over memory, with a subroutine for the product.
take:
  READ R0, 0
  STORE [R1], R0
  ADD R1, R1, 1
  CMP R1, 8
  JNZ take
row:
  MOV R3, 4
column:
  MOV R0, 0
  MOV R4, R2
  MOV R5, R3
term:
  CALL product
  ADD R4, R4, 1
  ADD R5, R5, 2
  CMP R5, 8
  JC term
  WRITE 1, R0
  ADD R3, R3, 1
  CMP R3, 6
  JNZ column
  XOR R2, R2, 2
  JNZ row
  HLT
product:
  LOAD R6, [R4]
  LOAD R7, [R5]
  MUL R6, R7, R6
  ADD R0, R6, R0
  RET
