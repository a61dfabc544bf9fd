; Command: c8opt solve specs/puzzles/isqrt.c --rules judge
; Start: model
; CPU seconds: 21.1
; isqrt: 8 instructions, proved (induction), optimal for the pool of constants
; It takes up to 2558 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 255, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
L1:
    SUB R0, R3, R0
    SUB R4, R4, R0
    ADD R3, R3, 1
    SUB R1, R0, R4
    JC L1
    WRITE 0, R0
    HLT
