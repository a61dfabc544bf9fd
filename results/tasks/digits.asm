; Command: c8opt solve specs/tasks/digits.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; digits: 9 instructions, proved (exhaustive), lower bound 7
; It takes up to 27 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 10, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
L1:
    MOD R0, R1, 10
    ADD R2, R2, R0
    SUB R0, R1, R0
    MUL R0, R0, -13107
    SHR R1, R0, 1
    JNZ L1
    WRITE 0, R2
    HLT
