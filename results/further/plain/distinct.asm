; Model-written, plainly.
  READ R0, 0
  MOV R1, 0
next:
  READ R2, 0
  MOV R3, 0
look:
  CMP R3, R1
  JZ fresh
  LOAD R4, [R3]
  CMP R4, R2
  JZ seen
  ADD R3, R3, 1
  JMP look
fresh:
  STORE [R1], R2
  ADD R1, R1, 1
  WRITE 1, R2
seen:
  SUB R0, R0, 1
  JNZ next
  HLT
