; Model-written. Writes each value as its run begins, and the count as it ends.
  READ R3, 0
  READ R2, 0
run:
  MOV R0, R2
  WRITE 1, R0
  MOV R1, 0
same:
  ADD R1, R1, 1
  SUB R3, R3, 1
  JZ ended
  READ R2, 0
  XOR R4, R2, R0
  JZ same
ended:
  WRITE 1, R1
  CMP R3, 0
  JNZ run
  HLT
