; Model-written, plainly.
  READ R0, 0
  MOV R2, 0
first:
  READ R4, 0
  STORE [R2], R4
  ADD R2, R2, 1
  CMP R2, R0
  JNZ first
  READ R1, 0
  ADD R1, R1, R0
second:
  READ R4, 0
  STORE [R2], R4
  ADD R2, R2, 1
  CMP R2, R1
  JNZ second
  MOV R2, 0
  MOV R3, R0
pick:
  CMP R2, R0
  JZ rest
  CMP R3, R1
  JZ left
  LOAD R4, [R2]
  LOAD R5, [R3]
  CMP R5, R4
  JN right
left:
  LOAD R4, [R2]
  WRITE 1, R4
  ADD R2, R2, 1
  JMP pick
rest:
  CMP R3, R1
  JZ done
right:
  LOAD R5, [R3]
  WRITE 1, R5
  ADD R3, R3, 1
  JMP pick
done:
  HLT
