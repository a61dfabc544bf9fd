; Model-written. Each letter marks its own cell.
  JMP next
new:
  STORE [R1], R1
  WRITE 1, R1
next:
  READ R1, 0
  LOAD R2, [R1]
  CMP R2, R1
  JNZ new
  CMP R1, 0
  JNZ next
  HLT
