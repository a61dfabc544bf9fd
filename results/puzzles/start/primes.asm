; Model-written; a search outside c8opt chose the order of the lines and the XOR. R1 is the
; candidate. The last MOD is zero when it reaches n, and otherwise copies it to R2, which the next
; candidate counts down. A candidate is written if R2 reaches zero. The divisor is R2 XOR -2, which is
; -R2 for an odd R2 and -(R2 + 2) for an even one. It is never 0, so the first round cannot fault.
    READ R0, 0
candidate:
    ADD R1, R1, 1
divisor:
    XOR R3, R2, -2
    SUB R2, R2, 1
    JNZ divide
    WRITE 0, R1
divide:
    MOD R4, R1, R3
    JNZ divisor
    MOD R2, R1, R0
    JNZ candidate
    HLT
