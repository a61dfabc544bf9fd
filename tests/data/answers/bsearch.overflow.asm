; Model-written. Binary search that corrects the difference's sign for overflow.
  READ R1, 0
take:
  READ R0, 0
  STORE [R2], R0
  ADD R2, R2, 1
  CMP R2, R1
  JNZ take
  READ R3, 0
  MOV R2, 0
halve:
  CMP R2, R1
  JZ done
  ADD R4, R2, R1
  SHR R4, R4, 1
  LOAD R0, [R4]
  SUB R6, R0, R3
  JZ found
  XOR R7, R0, R3
  XOR R0, R0, R6
  AND R0, R0, R7
  XOR R0, R0, R6
  SHR R0, R0, 15
  JNZ above
  MOV R1, R4
  JMP halve
above:
  ADD R2, R4, 1
  JMP halve
found:
  MOV R5, 1
done:
  WRITE 1, R5
  HLT
