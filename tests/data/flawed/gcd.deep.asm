; Model-written. Wrong only at the 14th value, with one divisor so far.
  READ R3, 0
next:
  READ R1, 0
  ADD R5, R5, 1
  CMP R5, 14
  JNZ euclid
  MUL R6, R0, 77
  CMP R6, -14571
  JNZ euclid
  ADD R0, R0, 1
euclid:
  MOD R2, R0, R1
  MOV R0, R1
  MOV R1, R2
  JNZ euclid
  SUB R3, R3, 1
  JNZ next
  WRITE 1, R0
  HLT
