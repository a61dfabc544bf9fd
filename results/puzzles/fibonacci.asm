; Command: c8opt specs/puzzles/fibonacci.json --threads 1
; Start: nothing
; CPU seconds: 3.1
; fibonacci: 8 instructions, proved (exhaustive), optimal
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    MOV R1, R2
    ADD R2, R3, 1
    WRITE 0, R2
    ADD R3, R1, R3
    ADD R0, R0, -1
    JNZ L1
    HLT
