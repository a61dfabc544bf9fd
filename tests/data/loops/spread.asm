; Model-written. Finds both in one pass.
  READ R0, 0
  MOV R2, 999
  MOV R3, -999
next:
  READ R1, 0
  CMP R2, R1
  JN high
  MOV R2, R1
high:
  CMP R1, R3
  JN on
  MOV R3, R1
on:
  SUB R0, R0, 1
  JNZ next
  SUB R3, R3, R2
  WRITE 1, R3
  HLT
