; Command: c8opt improve results/further/dot.json --threads 1
; Start: reference
; CPU seconds: 57.9
; dot: 13 instructions, proved (z3), lower bound 7
; It takes up to 519 steps on the inputs tried, and the start took 643.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R6, 0
L1:
    LOAD R0, [R5]
    READ R2, 0
    STORE [R5], R2
    MUL R0, R2, R0
    ADD R4, R0, R4
    ADD R3, R3, 1
    MOD R5, R3, R6
    JNZ L1
    SUB R7, R7, R6
    JC L1
    WRITE 0, R4
    HLT
