; Model-written.
; A digit d, doubled or not, counts as (d - 1) % 9 + 1. The 16 ones are added first.
    MOV R3, 16
digit:
    XOR R4, R4, 1
    READ R0, 0
    SHL R0, R0, R4
    SUB R0, R0, 1
    MOD R0, R0, 9
    ADD R3, R3, R0
    ADD R2, R2, 4096
    JNZ digit
    WRITE 0, R3
    HLT
