; Command: c8opt solve specs/puzzles/bsearch.c --rules judge
; Start: model
; CPU seconds: 117.1
; bsearch: 14 instructions, proved (z3), lower bound 8
; It takes up to 269 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -32768, -1, 15, 2, 0, 8, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
    ADD R2, R3, R7
L1:
    READ R1, 0
    STORE [R3], R1
    ADD R3, R3, -1
    JC L1
L2:
    LOAD R7, [R2]
    SUB R2, R2, 1
    XOR R7, R7, R1
    JNZ L2
    JC L3
    SUB R4, R4, R3
L3:
    WRITE 0, R4
    HLT
