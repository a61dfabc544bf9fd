; Command: c8opt solve specs/tasks/fuel-cost.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; fuel-cost: 11 instructions, proved (induction), lower bound 8
; It takes up to 163 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 3, 2, -1, 15, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    READ R5, 0
    MOD R0, R5, 3
    SUB R4, R5, R0
    MUL R0, R4, -21845
    ADD R0, R0, -2
    ADD R6, R0, R6
    ADD R2, R2, -1
    JNZ L1
    WRITE 0, R6
    HLT
