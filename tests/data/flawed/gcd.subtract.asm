; Wrong: subtraction takes too many steps once the divisor is small.
  READ R3, 0
  READ R0, 0
next:
  SUB R3, R3, 1
  JZ done
  READ R1, 0
again:
  SUB R1, R1, R0
  JZ next
  JN swap
  JMP again
swap:
  ADD R2, R1, R0
  SUB R0, R0, R2
  MOV R1, R2
  JMP again
done:
  WRITE 1, R0
  HLT
