; Model-written, plainly.
  READ R0, 0
  MOV R1, 2
try:
  CMP R0, 1
  JZ done
  MOD R2, R0, R1
  JZ divides
  ADD R1, R1, 1
  JMP try
divides:
  WRITE 1, R1
  MOV R2, 0
divide:
  SUB R0, R0, R1
  ADD R2, R2, 1
  CMP R0, 0
  JNZ divide
  MOV R0, R2
  JMP try
done:
  HLT
