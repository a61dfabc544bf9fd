; Model-written, plainly.
  READ R0, 0
  MOV R1, 0
take:
  READ R2, 0
  STORE [R1], R2
  ADD R1, R1, 1
  CMP R1, R0
  JNZ take
  MOV R1, 0
  MOV R4, 0
term:
  READ R2, 0
  LOAD R3, [R1]
  MUL R2, R2, R3
  ADD R4, R4, R2
  ADD R1, R1, 1
  CMP R1, R0
  JNZ term
  WRITE 1, R4
  HLT
