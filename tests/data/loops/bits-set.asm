; Model-written. Clears the lowest bit.
  READ R0, 0
next:
  READ R1, 0
  SUB R3, R3, 1
bit:
  ADD R3, R3, 1
  SUB R2, R1, 1
  JC done
  AND R1, R1, R2
  JMP bit
done:
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R3
  HLT
