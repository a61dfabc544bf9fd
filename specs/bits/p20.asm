; Moves the top bit of the lowest run of ones up by one, and the rest of the run to the bottom.
  READ R0, 0
  MOV R1, 1         ; a mask that walks up
  MOV R3, 0         ; the run, moved to the bottom
find:
  AND R2, R0, R1
  JNZ take
  SHL R1, R1, 1
  JMP find
take:
  XOR R0, R0, R1
  SHL R3, R3, 1
  OR R3, R3, 1
  SHL R1, R1, 1
  AND R2, R0, R1
  JNZ take
  OR R0, R0, R1
  SHR R3, R3, 1
  OR R0, R0, R3
  WRITE 1, R0
  HLT
