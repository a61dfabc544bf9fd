; Model-written. Long multiplication from the low bit: each round halves the sum of the total and
; a partial product, in a way that cannot overflow.
    READ R0, 0
    READ R1, 0
round:
    AND R2, R1, 1
    MUL R2, R2, R0
    AND R3, R4, R2
    XOR R2, R4, R2
    SHR R2, R2, 1
    ADD R4, R3, R2
    SHR R1, R1, 1
    ADD R5, R5, 4096
    JNZ round
    WRITE 0, R4
