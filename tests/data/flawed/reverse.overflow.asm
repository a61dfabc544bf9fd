; Wrong: n itself takes a place on the stack.
  READ R1, 0
  PUSH R1
  MOV R2, R1
take:
  READ R0, 0
  PUSH R0
  SUB R1, R1, 1
  JNZ take
give:
  POP R0
  WRITE 1, R0
  SUB R2, R2, 1
  JNZ give
  HLT
