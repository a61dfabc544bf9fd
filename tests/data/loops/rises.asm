; Model-written. Adds the sign bit.
  MOV R2, 1000
  JMP next
add:
  SUB R3, R2, R1
  SHR R3, R3, 15
  ADD R4, R4, R3
  MOV R2, R1
next:
  READ R1, 0
  CMP R1, 0
  JNZ add
  WRITE 1, R4
  HLT
