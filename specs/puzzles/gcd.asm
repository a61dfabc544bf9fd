; Folds each value into the result by Euclid's algorithm.
  READ R3, 0        ; values left
  MOV R0, 0         ; the result so far
next:
  READ R1, 0
euclid:
  CMP R1, 0
  JZ folded
  MOD R2, R0, R1
  MOV R0, R1
  MOV R1, R2
  JMP euclid
folded:
  SUB R3, R3, 1
  JNZ next
  WRITE 1, R0
  HLT
