; Model-written. Goes forward, by the parity of what is left.
  READ R0, 0
next:
  READ R1, 0
  AND R2, R0, 1
  JNZ add
  ADD R1, R1, R1
  CMP R1, 10
  JN add
  SUB R1, R1, 9
add:
  ADD R3, R3, R1
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R3
  HLT
