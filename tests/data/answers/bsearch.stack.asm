; Model-written. Pops until it meets the target.
  READ R1, 0
  MOV R2, R1
take:
  READ R0, 0
  PUSH R0
  SUB R1, R1, 1
  JNZ take
  READ R3, 0
look:
  POP R0
  XOR R0, R0, R3
  JZ found
  SUB R2, R2, 1
  JNZ look
  JMP done
found:
  MOV R2, 1
done:
  WRITE 1, R2
  HLT
