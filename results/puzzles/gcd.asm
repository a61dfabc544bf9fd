; Command: c8opt improve specs/puzzles/gcd.json --threads 1 --time 300 --target 10
; Start: reference
; CPU seconds: 16.9
; gcd: 10 instructions, bounded (exhaustive), lower bound 0
; Proved for n ≤ 1; n ≤ 2 with a in 1..8192; n ≤ 3 with a in 1..512; n ≤ 4 with a in 1..64; n ≤ 5 with a in 1..32; n ≤ 6 with a in 1..16; n ≤ 7 with a in 1..8; n ≤ 11 with a in 1..4; n ≤ 16 with a in 1..2, and tested on the rest.
    READ R5, 0
L1:
    READ R1, 0
L2:
    MOD R2, R4, R1
    ADD R4, R0, R1
    ADD R1, R2, R0
    JNZ L2
    SUB R5, R5, 1
    JNZ L1
    WRITE 0, R4
    HLT
