; Command: c8opt solve specs/puzzles/fibonacci.c --rules judge
; Start: model
; CPU seconds: 1.3
; fibonacci: 8 instructions, proved (exhaustive), optimal for the pool of constants
; It takes up to 118 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    SUB R4, R4, -1
    READ R0, 0
L1:
    ADD R1, R4, R1
    SUB R4, R1, R4
    WRITE 0, R1
    SUB R0, R0, 1
    JNZ L1
    HLT
