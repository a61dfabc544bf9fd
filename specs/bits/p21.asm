; Compares x with a, then with b.
  READ R0, 0        ; x
  READ R1, 0        ; a
  READ R2, 0        ; b
  READ R3, 0        ; c
  MOV R4, R2
  CMP R0, R1
  JZ done
  MOV R4, R3
  CMP R0, R2
  JZ done
  MOV R4, R1
done:
  WRITE 1, R4
  HLT
