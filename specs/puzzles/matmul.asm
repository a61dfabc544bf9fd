; The textbook's three loops. A is stored at addresses 0 to 3 and B at 4 to 7, by rows.
  MOV R1, 0
take:
  READ R0, 0
  STORE [R1], R0
  ADD R1, R1, 1
  CMP R1, 8
  JNZ take
  MOV R1, 0         ; i
row:
  MOV R2, 0         ; j
column:
  MOV R0, 0         ; the sum
  MOV R3, 0         ; k
term:
  MUL R4, R1, 2
  ADD R4, R4, R3
  LOAD R4, [R4]     ; A[i][k]
  MUL R5, R3, 2
  ADD R5, R5, R2
  ADD R5, R5, 4
  LOAD R5, [R5]     ; B[k][j]
  MUL R4, R4, R5
  ADD R0, R0, R4
  ADD R3, R3, 1
  CMP R3, 2
  JNZ term
  WRITE 1, R0
  ADD R2, R2, 1
  CMP R2, 2
  JNZ column
  ADD R1, R1, 1
  CMP R1, 2
  JNZ row
  HLT
