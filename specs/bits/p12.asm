; Counts the bits of each value up to its highest 1, and compares the counts.
  READ R0, 0
  READ R1, 0
  MOV R2, 0         ; the width of x
  MOV R3, 0         ; the width of y
measure_x:
  CMP R0, 0
  JZ measure_y
  SHR R0, R0, 1
  ADD R2, R2, 1
  JMP measure_x
measure_y:
  CMP R1, 0
  JZ compare
  SHR R1, R1, 1
  ADD R3, R3, 1
  JMP measure_y
compare:
  MOV R4, 0
  CMP R2, R3
  JC done
  MOV R4, 1
done:
  WRITE 1, R4
  HLT
