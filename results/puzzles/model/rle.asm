; Command: c8opt solve specs/puzzles/rle.c --rules judge
; Start: model
; CPU seconds: 117.7
; rle: 14 instructions, proved (induction), lower bound 8
; It takes up to 351 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    READ R6, 0
L1:
    WRITE 0, R6
    AND R1, R5, R1
L2:
    ADD R1, R1, 1
    ADD R0, R0, -1
    JZ L3
    MOV R2, R6
    READ R6, 0
    XOR R4, R2, R6
    JZ L2
L3:
    WRITE 0, R1
    JNZ L1
    HLT
