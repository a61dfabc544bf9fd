; Tries every smaller divisor on each candidate.
  READ R0, 0        ; n
  MOV R1, 2         ; the candidate
candidate:
  MOV R2, 2         ; the divisor
divisor:
  CMP R2, R1
  JZ prime
  MOD R3, R1, R2
  JZ next
  ADD R2, R2, 1
  JMP divisor
prime:
  WRITE 1, R1
next:
  CMP R1, R0
  JZ done
  ADD R1, R1, 1
  JMP candidate
done:
  HLT
