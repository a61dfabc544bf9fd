; Model-written, plainly.
  READ R0, 0
  READ R1, 0
  MOV R2, 1
  MOV R3, 1
next:
  SUB R0, R0, 1
  JZ done
  READ R4, 0
  CMP R1, R4
  JN rising
  MOV R2, 1
  JMP keep
rising:
  ADD R2, R2, 1
  CMP R3, R2
  JN longer
  JMP keep
longer:
  MOV R3, R2
keep:
  MOV R1, R4
  JMP next
done:
  WRITE 1, R3
  HLT
