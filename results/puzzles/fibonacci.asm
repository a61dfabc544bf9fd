; Command: c8opt specs/puzzles/fibonacci.json
; Start: nothing
; CPU seconds: 1.2
; fibonacci: 8 instructions, proved (exhaustive), optimal for the pool of constants
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    MOV R0, 1
    READ R1, 0
L1:
    ADD R2, R0, R2
    WRITE 0, R2
    SUB R0, R2, R0
    ADD R1, R1, -1
    JNZ L1
    HLT
