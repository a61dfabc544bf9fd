; Model-written, plainly.
  READ R0, 0
  READ R1, 0
  MOV R2, R1
next:
  SUB R0, R0, 1
  JZ done
  READ R3, 0
  CMP R3, R1
  JN lower
  CMP R2, R3
  JN higher
  JMP next
lower:
  MOV R1, R3
  JMP next
higher:
  MOV R2, R3
  JMP next
done:
  WRITE 1, R1
  WRITE 1, R2
  HLT
