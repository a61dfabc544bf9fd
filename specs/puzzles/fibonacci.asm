; Keeps two neighbouring terms and steps them on.
  READ R3, 0        ; terms left
  MOV R0, 1         ; this term
  MOV R1, 1         ; the next term
next:
  WRITE 1, R0
  ADD R2, R0, R1
  MOV R0, R1
  MOV R1, R2
  SUB R3, R3, 1
  JNZ next
  HLT
