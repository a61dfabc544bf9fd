; Model-written, plainly.
  READ R0, 0
  MOV R1, 0
take:
  READ R2, 0
  STORE [R1], R2
  ADD R1, R1, 1
  CMP R1, R0
  JNZ take
  MOV R1, 0
  SUB R2, R0, 1
compare:
  CMP R1, R2
  JN inside
  MOV R5, 1
  JMP done
inside:
  LOAD R3, [R1]
  LOAD R4, [R2]
  CMP R3, R4
  JNZ differ
  ADD R1, R1, 1
  SUB R2, R2, 1
  JMP compare
differ:
  MOV R5, 0
done:
  WRITE 1, R5
  HLT
