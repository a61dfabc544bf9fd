; Model-written, plainly.
  READ R0, 0
  MOV R1, 0
digit:
  CMP R0, 0
  JZ done
  MOV R2, 0
divide:
  CMP R0, 10
  JN divided
  SUB R0, R0, 10
  ADD R2, R2, 1
  JMP divide
divided:
  ADD R1, R1, R0
  MOV R0, R2
  JMP digit
done:
  WRITE 1, R1
  HLT
