; The first r odd numbers add up to r * r, so it counts how many fit in x.
  READ R0, 0        ; what is left of x
  MOV R1, 0         ; the root
  MOV R2, 1         ; the next odd number
next:
  SUB R0, R0, R2
  JC done
  ADD R1, R1, 1
  ADD R2, R2, 2
  JMP next
done:
  WRITE 1, R1
  HLT
