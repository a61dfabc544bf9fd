; Model-written. Starts the count anew at each record.
  READ R0, 0
next:
  READ R1, 0
  CMP R1, R2
  JN on
  JZ same
  MOV R2, R1
  MOV R3, 0
same:
  ADD R3, R3, 1
on:
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R3
  HLT
