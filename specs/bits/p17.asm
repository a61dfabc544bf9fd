; Walks a mask up to the lowest 1, then clears bits until it meets a 0.
  READ R0, 0
  CMP R0, 0
  JZ done
  MOV R1, 1         ; the mask
find:
  AND R2, R0, R1
  JNZ clear
  SHL R1, R1, 1
  JMP find
clear:
  XOR R0, R0, R1
  SHL R1, R1, 1
  AND R2, R0, R1
  JNZ clear
done:
  WRITE 1, R0
  HLT
