; Command: c8opt improve specs/puzzles/rle.json --threads 1 --time 300 --target 14
; Start: reference
; CPU seconds: 21.3
; rle: 14 instructions, bounded (z3 and exhaustive), lower bound 0
; Proved for n ≤ 11; n ≤ 15 with a in -1..1, and tested on the rest.
    READ R0, 0
    READ R2, 0
L1:
    WRITE 0, R2
    ADD R4, R1, 0
L2:
    MUL R7, R2, 1
    ADD R4, R4, 1
    SUB R0, R0, 1
    JZ L3
    READ R2, 0
    XOR R7, R2, R7
    JZ L2
L3:
    WRITE 0, R4
    JNZ L1
    HLT
