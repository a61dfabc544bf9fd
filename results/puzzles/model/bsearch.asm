; Command: c8opt solve specs/puzzles/bsearch.c --rules judge
; Start: model
; CPU seconds: 117.9
; bsearch: 14 instructions, proved (induction), lower bound 8
; It takes up to 269 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -32768, -1, 15, 2, 0, 8, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    OR R6, R0, R4
L1:
    READ R4, 0
    STORE [R6], R4
    ADD R6, R6, -1
    JC L1
L2:
    LOAD R2, [R0]
    SUB R0, R0, 1
    XOR R6, R4, R2
    JNZ L2
    JC L3
    ADD R3, R6, 1
L3:
    WRITE 0, R3
    HLT
