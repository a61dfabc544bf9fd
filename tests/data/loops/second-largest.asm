; Model-written. Swaps the two when they are out of order.
  READ R0, 0
next:
  READ R1, 0
  CMP R1, R3
  JN on
  MOV R3, R1
  CMP R1, R2
  JN on
  MOV R3, R2
  MOV R2, R1
on:
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R3
  HLT
