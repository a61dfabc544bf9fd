; Model-written. Stops at the first pair.
  READ R0, 0
  MOV R3, R0
take:
  READ R1, 0
  STORE [R3], R1
  SUB R3, R3, 1
  JNZ take
  READ R7, 0
outer:
  LOAD R1, [R0]
  SUB R0, R0, 1
  MOV R3, R0
inner:
  LOAD R2, [R3]
  ADD R4, R1, R2
  CMP R4, R7
  JZ found
  SUB R3, R3, 1
  JNZ inner
  JMP outer
found:
  WRITE 1, R1
  WRITE 1, R2
  HLT
