; Model-written. Counts down, so each value has paths that no linear reasoning can close.
  READ R3, 0
next:
  READ R0, 0
  MOV R1, R0
  MOV R4, 0
try:
  MOD R2, R0, R1
  JNZ on
  ADD R4, R4, R1
on:
  SUB R1, R1, 1
  JNZ try
  WRITE 0, R4
  SUB R3, R3, 1
  JNZ next
  HLT
