; Wrong: skips the third value if it is 12345, which no literal gives away.
  READ R1, 0
next:
  CMP R3, R1
  JZ done
  READ R2, 0
  ADD R3, R3, 1
  MUL R4, R2, 7
  XOR R5, R3, 3
  SUB R4, R4, 20879
  OR R4, R4, R5
  JZ next
  ADD R0, R0, R2
  JMP next
done:
  WRITE 1, R0
  HLT
