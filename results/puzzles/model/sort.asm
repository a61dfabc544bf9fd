; Command: c8opt solve specs/puzzles/sort.c --rules judge
; Start: model
; CPU seconds: 115.5
; sort: 18 instructions, bounded (z3 and exhaustive), lower bound 8
; Proved for n ≤ 6; n ≤ 7 with a in -3..3; n ≤ 9 with a in -1..1, and tested on the rest.
; It takes up to 6962 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    READ R1, 0
    ADD R0, R0, 1
L2:
    STORE [R2], R4
    STORE [R0], R1
    SUB R5, R0, R2
    JN L1
L3:
    LOAD R4, [R0]
L4:
    LOAD R1, [R2]
    CMP R1, R4
    JN L2
    SUB R2, R2, 1
    JNZ L4
    ADD R0, R0, -1
    WRITE 0, R4
    MUL R2, R0, 1
    JNZ L3
    HLT
