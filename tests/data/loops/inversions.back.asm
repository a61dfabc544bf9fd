; Model-written. Compares each value with the earlier ones, from the last.
  READ R0, 0
next:
  READ R1, 0
  ADD R2, R2, 1
  STORE [R2], R1
  MOV R3, R2
other:
  LOAD R4, [R3]
  SUB R4, R1, R4
  SHR R4, R4, 15
  ADD R5, R5, R4
  SUB R3, R3, 1
  JNZ other
  CMP R2, R0
  JNZ next
  WRITE 1, R5
  HLT
