; Model-written. Takes the least prefix sum from each.
  READ R0, 0
next:
  READ R1, 0
  ADD R2, R2, R1
low:
  SUB R5, R2, R4
  JN lower
  CMP R5, R3
  JN on
  MOV R3, R5
on:
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R3
  HLT
lower:
  MOV R4, R2
  JMP low
