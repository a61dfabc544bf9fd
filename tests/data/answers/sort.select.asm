; Model-written. Carries the least value through the rest, and writes it.
  READ R1, 0
  MOV R2, R1
take:
  READ R0, 0
  STORE [R2], R0
  SUB R2, R2, 1
  JNZ take
least:
  LOAD R0, [R1]
  MOV R2, R1
other:
  LOAD R3, [R2]
  CMP R0, R3
  JN keep
  STORE [R2], R0
  MOV R0, R3
keep:
  SUB R2, R2, 1
  JNZ other
  WRITE 1, R0
  SUB R1, R1, 1
  JNZ least
  HLT
