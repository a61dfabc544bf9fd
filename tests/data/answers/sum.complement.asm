; Model-written. Adds by complementing, subtracting and complementing again.
  READ R1, 0
next:
  SUB R1, R1, 1
  JN done
  READ R2, 0
  NOT R0, R0
  SUB R0, R0, R2
  NOT R0, R0
  JMP next
done:
  WRITE 1, R0
  HLT
