; Inserts each value into a sorted list in memory, then writes the list.
  READ R1, 0        ; n
  MOV R2, 0         ; length of the list
insert:
  READ R0, 0
  MOV R3, R2        ; the gap
shift:
  CMP R3, 0
  JZ place
  SUB R4, R3, 1
  LOAD R5, [R4]
  CMP R5, R0
  JN place          ; the range keeps this from overflowing
  STORE [R3], R5
  MOV R3, R4
  JMP shift
place:
  STORE [R3], R0
  ADD R2, R2, 1
  CMP R2, R1
  JNZ insert
  MOV R2, 0
give:
  LOAD R0, [R2]
  WRITE 1, R0
  ADD R2, R2, 1
  CMP R2, R1
  JNZ give
  HLT
