; Model-written. Keeps the lowest price so far.
  READ R0, 0
  MOV R2, 500
next:
  READ R1, 0
  SUB R4, R1, R2
  JN lower
  CMP R4, R3
  JN on
  MOV R3, R4
  JMP on
lower:
  MOV R2, R1
on:
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R3
  HLT
