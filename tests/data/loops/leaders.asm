; Model-written. Pops the values and keeps the greatest.
  READ R0, 0
  MOV R3, R0
take:
  READ R1, 0
  PUSH R1
  SUB R3, R3, 1
  JNZ take
next:
  POP R1
  CMP R1, R2
  JN on
  MOV R2, R1
  WRITE 1, R1
on:
  SUB R0, R0, 1
  JNZ next
  HLT
