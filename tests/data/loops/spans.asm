; Model-written. Looks back to a large value in cell 0.
  READ R0, 0
  MOV R1, 100
  STORE 0, R1
next:
  READ R1, 0
  ADD R2, R2, 1
  STORE [R2], R1
  MOV R3, R2
back:
  SUB R3, R3, 1
  LOAD R4, [R3]
  CMP R1, R4
  JC found
  JMP back
found:
  SUB R4, R2, R3
  WRITE 1, R4
  CMP R2, R0
  JNZ next
  HLT
