; Model-written. Stacks the values and adds them last first.
  READ R1, 0
  MOV R2, R1
  JZ done
take:
  READ R3, 0
  PUSH R3
  SUB R1, R1, 1
  JNZ take
add:
  POP R3
  ADD R0, R3, R0
  SUB R2, R2, 1
  JNZ add
done:
  WRITE 1, R0
  HLT
