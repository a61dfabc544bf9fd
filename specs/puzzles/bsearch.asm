; Stores the values, then compares each with the target.
  READ R1, 0        ; n
  MOV R2, 0         ; an index
take:
  READ R0, 0
  STORE [R2], R0
  ADD R2, R2, 1
  CMP R2, R1
  JNZ take
  READ R3, 0        ; the target
  MOV R4, 0         ; the answer
  MOV R2, 0
look:
  LOAD R0, [R2]
  CMP R0, R3
  JNZ other
  MOV R4, 1
other:
  ADD R2, R2, 1
  CMP R2, R1
  JNZ look
  WRITE 1, R4
  HLT
