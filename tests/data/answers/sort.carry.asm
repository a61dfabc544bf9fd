; Model-written. Carries each value up from the bottom, and picks up every greater one.
  READ R1, 0
next:
  READ R0, 0
  MOV R3, 0
cell:
  CMP R3, R2
  JZ top
  LOAD R4, [R3]
  CMP R0, R4
  JN swap
  JMP on
swap:
  STORE [R3], R0
  MOV R0, R4
on:
  ADD R3, R3, 1
  JMP cell
top:
  STORE [R2], R0
  ADD R2, R2, 1
  CMP R2, R1
  JNZ next
give:
  LOAD R0, [R5]
  WRITE 1, R0
  ADD R5, R5, 1
  CMP R5, R1
  JNZ give
  HLT
