; Model-written. Both sides only copy, so a step that waits for a computation takes every shape.
  READ R3, 0
take:
  PUSH R0
  READ R0, 0
  CMP R0, 0
  JNZ take
give:
  POP R0
  WRITE 0, R0
  CMP R0, 0
  JNZ give
  SUB R3, R3, 1
  JNZ take
  HLT
