; Command: c8opt solve specs/puzzles/isqrt.c --rules judge
; Start: model
; CPU seconds: 24.3
; isqrt: 8 instructions, proved (exhaustive), optimal for the pool of constants
; It takes up to 1283 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 255, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R6, 0
L1:
    SHR R1, R2, 1
    SUB R2, R2, -2
    SUB R0, R0, R6
    NOT R6, R2
    JC L1
    WRITE 0, R1
    HLT
