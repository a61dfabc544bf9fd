; Model-written. Pops the first list, and gathers the differences.
  READ R0, 0
  MOV R3, R0
first:
  READ R1, 0
  PUSH R1
  SUB R3, R3, 1
  JNZ first
  MOV R4, 1
second:
  READ R1, 0
  POP R2
  CMP R1, R2
  JZ same
  MOV R4, 0
same:
  SUB R0, R0, 1
  JNZ second
  WRITE 1, R4
  HLT
