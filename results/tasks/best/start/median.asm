; Model-written.
; Rotates the three values until the differences on both sides of one have the same sign.
    READ R0, 0
    READ R1, 0
    READ R2, 0
rotate:
    SUB R3, R0, R1
    MOV R0, R1
    MOV R1, R2
    ADD R2, R0, R3
    SUB R4, R0, R1
    XOR R4, R4, R3
    JN rotate
    WRITE 0, R0
    HLT
