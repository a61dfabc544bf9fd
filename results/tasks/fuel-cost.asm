; Command: c8opt solve specs/tasks/fuel-cost.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; fuel-cost: 11 instructions, proved (induction), lower bound 7
; It takes up to 163 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 3, 2, -1, 15, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R5, 0
L1:
    READ R1, 0
    MOD R4, R1, 3
    SUB R3, R1, R4
    MUL R3, R3, -21845
    ADD R3, R3, -2
    ADD R2, R3, R2
    SUB R5, R5, 1
    JNZ L1
    WRITE 0, R2
    HLT
