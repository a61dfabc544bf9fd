; Command: c8opt improve specs/puzzles/sort.json --threads 1 --time 300 --target 19
; Start: reference
; CPU seconds: 16.2
; sort: 19 instructions, bounded (z3 and exhaustive), lower bound 0
; Proved for n ≤ 9; n ≤ 13 with a in -1..1, and tested on the rest.
    READ R4, 0
L1:
    READ R7, 0
    ADD R6, R6, 1
L2:
    OR R0, R1, R5
    JZ L3
    SUB R1, R1, 1
    LOAD R3, [R1]
    SUB R2, R7, R3
    STORE [R0], R3
L3:
    JN L2
    MOD R1, R6, R4
    STORE [R0], R7
    JNZ L1
L4:
    LOAD R5, [R1]
    SUB R1, R1, -1
    SUB R6, R1, R4
    WRITE 0, R5
    JNZ L4
    HLT
