; Model-written. The sieve of Eratosthenes.
  READ R0, 0
  MOV R1, 2
candidate:
  LOAD R2, [R1]
  CMP R2, 0
  JNZ next
  WRITE 1, R1
  MOV R3, R1
strike:
  STORE [R3], R1
  ADD R3, R3, R1
  CMP R0, R3
  JC next
  JMP strike
next:
  ADD R1, R1, 1
  CMP R0, R1
  JC done
  JMP candidate
done:
  HLT
