; Adds the values one by one.
  READ R1, 0        ; values left
  MOV R0, 0         ; the sum
next:
  CMP R1, 0
  JZ done
  READ R2, 0
  ADD R0, R0, R2
  SUB R1, R1, 1
  JMP next
done:
  WRITE 1, R0
  HLT
