; Model-written. Divides by subtracting.
  READ R0, 0
next:
  READ R1, 0
  SUB R2, R2, 3
third:
  ADD R2, R2, 1
  SUB R1, R1, 3
  JC done
  JMP third
done:
  SUB R0, R0, 1
  JNZ next
  WRITE 1, R2
  HLT
