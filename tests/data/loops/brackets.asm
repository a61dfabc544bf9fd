; Model-written. Uses the stack.
  JMP next
close:
  POP R1
  WRITE 1, R1
  JMP next
open:
  PUSH R1
next:
  READ R1, 0
  CMP R1, 0
  JN close
  JNZ open
  HLT
