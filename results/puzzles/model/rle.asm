; Command: c8opt solve specs/puzzles/rle.c --rules judge
; Start: model
; CPU seconds: 118.1
; rle: 14 instructions, proved (induction), lower bound 8
; It takes up to 351 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
    READ R2, 0
L1:
    WRITE 0, R2
    SUB R6, R0, R0
L2:
    ADD R6, R6, 1
    SUB R3, R3, 1
    JZ L3
    OR R4, R2, R1
    READ R2, 0
    SUB R0, R4, R2
    JZ L2
L3:
    WRITE 0, R6
    JNZ L1
    HLT
