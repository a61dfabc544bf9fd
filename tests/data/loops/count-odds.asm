; Model-written. Adds the low bits.
  READ R0, 0
  JMP test
next:
  READ R1, 0
  AND R1, R1, 1
  ADD R2, R2, R1
test:
  SUB R0, R0, 1
  JC done
  JMP next
done:
  WRITE 1, R2
  HLT
