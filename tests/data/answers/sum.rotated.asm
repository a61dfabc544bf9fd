; Model-written. Adds the value read in the round before, starting with zero.
  READ R1, 0
next:
  ADD R0, R0, R2
  SUB R1, R1, 1
  JN done
  READ R2, 0
  JMP next
done:
  WRITE 1, R0
  HLT
