; Counts the 1 bits, and compares the count with 1.
  READ R0, 0
  MOV R1, 0         ; 1 bits so far
next:
  AND R2, R0, 1
  ADD R1, R1, R2
  SHR R0, R0, 1
  JNZ next
  MOV R0, 1
  CMP R1, 1
  JZ done
  MOV R0, 0
done:
  WRITE 1, R0
  HLT
