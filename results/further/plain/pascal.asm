; Model-written, plainly.
  READ R0, 0
  MOV R1, 1
  STORE 0, R1
  MOV R1, 0
row:
  CMP R1, R0
  JZ show
  ADD R1, R1, 1
  MOV R2, R1
entry:
  SUB R3, R2, 1
  LOAD R4, [R2]
  LOAD R5, [R3]
  ADD R4, R4, R5
  STORE [R2], R4
  SUB R2, R2, 1
  JNZ entry
  JMP row
show:
  MOV R2, 0
give:
  LOAD R4, [R2]
  WRITE 1, R4
  CMP R2, R0
  JZ done
  ADD R2, R2, 1
  JMP give
done:
  HLT
