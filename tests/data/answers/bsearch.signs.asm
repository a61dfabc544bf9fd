; Model-written. A lower bound by halving; the signs decide before the difference does.
  READ R1, 0
  MOV R7, R1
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
  JZ last
  ADD R4, R2, R1
  SHR R4, R4, 1
  LOAD R0, [R4]
  XOR R6, R0, R3
  JN unlike
  SUB R0, R0, R3
unlike:
  CMP R0, 0
  JN above
  MOV R1, R4
  JMP halve
above:
  ADD R2, R4, 1
  JMP halve
last:
  CMP R2, R7
  JZ done
  LOAD R0, [R2]
  CMP R0, R3
  JNZ done
  MOV R5, 1
done:
  WRITE 1, R5
  HLT
