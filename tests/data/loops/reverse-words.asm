; Model-written. A zero marks the bottom of the stack.
  READ R0, 0
word:
  PUSH R1
  READ R1, 0
  CMP R1, 0
  JNZ word
  JMP take
give:
  WRITE 1, R1
take:
  POP R1
  CMP R1, 0
  JNZ give
  SUB R0, R0, 1
  JNZ word
  HLT
