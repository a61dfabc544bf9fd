; Model-written, plainly.
  READ R0, 0
  MOV R1, 0
next:
  CMP R0, 1
  JZ done
  ADD R1, R1, 1
  AND R2, R0, 1
  JZ even
  MUL R0, R0, 3
  ADD R0, R0, 1
  JMP next
even:
  SHR R0, R0, 1
  JMP next
done:
  WRITE 1, R1
  HLT
