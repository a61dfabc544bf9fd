; Wrong: compares unsigned values with JN.
  READ R0, 0
  MOV R2, 1
next:
  SUB R0, R0, R2
  JN done
  ADD R1, R1, 1
  ADD R2, R2, 2
  JMP next
done:
  WRITE 1, R1
  HLT
