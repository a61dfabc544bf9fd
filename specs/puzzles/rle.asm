; Counts equal values, and writes a run when it ends.
  READ R3, 0        ; values left
  READ R0, 0        ; the run's value
  MOV R1, 1         ; its count
next:
  SUB R3, R3, 1
  JZ done
  READ R2, 0
  CMP R2, R0
  JZ same
  WRITE 1, R0
  WRITE 1, R1
  MOV R0, R2
  MOV R1, 0
same:
  ADD R1, R1, 1
  JMP next
done:
  WRITE 1, R0
  WRITE 1, R1
  HLT
