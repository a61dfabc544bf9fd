; Model-written. Divides by subtracting.
  READ R0, 0
next:
  READ R1, 0
  MOV R3, 0
digit:
  MOD R2, R1, 10
  ADD R3, R3, R2
  MOV R4, -1
tens:
  ADD R4, R4, 1
  SUB R1, R1, 10
  JC divided
  JMP tens
divided:
  MOV R1, R4
  JNZ digit
  WRITE 1, R3
  SUB R0, R0, 1
  JNZ next
  HLT
