; Model-written. Divides by subtracting.
  READ R0, 0
pair:
  READ R1, 0
  READ R2, 0
  MOV R3, -1
again:
  ADD R3, R3, 1
  SUB R1, R1, R2
  JC done
  JMP again
done:
  WRITE 1, R3
  SUB R0, R0, 1
  JNZ pair
  HLT
