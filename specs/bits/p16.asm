; Compares, and writes the greater.
  READ R0, 0
  READ R1, 0
  CMP R1, R0
  JC done
  MOV R0, R1
done:
  WRITE 1, R0
  HLT
