; Command: c8opt specs/puzzles/isqrt.json
; Start: nothing
; CPU seconds: 13.8
; isqrt: 8 instructions, proved (exhaustive), optimal for the pool of constants
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 255, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    SUB R1, R1, 1
    NOT R2, R1
    SUB R3, R1, R2
    ADD R0, R0, R3
    JC L1
    WRITE 0, R2
    HLT
