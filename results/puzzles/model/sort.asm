; Command: c8opt solve specs/puzzles/sort.c --rules judge
; Start: model
; CPU seconds: 117.6
; sort: 19 instructions, proved (z3 and exhaustive), lower bound 8
; It takes up to 3858 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
L1:
    READ R6, 0
L2:
    SHR R3, R7, -1
    JZ L3
    ADD R7, R7, -1
    LOAD R0, [R7]
    STORE [R3], R0
    CMP R6, R0
    JN L2
L3:
    ADD R2, R2, 1
    STORE [R3], R6
    MOD R7, R2, R4
    JNZ L1
L4:
    LOAD R5, [R1]
    ADD R1, R1, 1
    SUB R7, R1, R4
    WRITE 0, R5
    JNZ L4
    HLT
