; Model-written. Carries each full share into the result.
  READ R0, 0
  MOV R4, R0
next:
  READ R1, 0
  ADD R2, R2, R1
  SUB R4, R4, 1
  JNZ next
  MOV R3, -1
share:
  ADD R3, R3, 1
  SUB R2, R2, R0
  JC done
  JMP share
done:
  WRITE 1, R3
  HLT
