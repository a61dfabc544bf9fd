; Model-written. Counts down from 256 until the square fits.
  READ R0, 0
  MOV R1, 256
next:
  SUB R1, R1, 1
  MUL R2, R1, R1
  CMP R0, R2
  JC next
  WRITE 1, R1
  HLT
