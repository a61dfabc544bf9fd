; Model-written. Keeps the distance to the best.
  READ R0, 0
next:
  READ R1, 0
  ADD R2, R2, R1
  JN reset
  CMP R2, R3
  JN on
  MOV R3, R2
  JMP on
reset:
  MOV R2, 0
on:
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R3
  HLT
