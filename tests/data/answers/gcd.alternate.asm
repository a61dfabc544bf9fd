; Model-written. Takes remainders in turn, with no copy between them.
  READ R3, 0
next:
  READ R1, 0
euclid:
  MOD R0, R0, R1
  JZ folded
  MOD R1, R1, R0
  JNZ euclid
folded:
  OR R0, R0, R1
  SUB R3, R3, 1
  JNZ next
  WRITE 1, R0
  HLT
