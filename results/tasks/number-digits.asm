; Command: c8opt solve specs/tasks/number-digits.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; number-digits: 13 instructions, proved (exhaustive), lower bound 8
; It takes up to 28 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 10, -1, 15, 2, 0, 9, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
    CALL L1
    HLT
L1:
    MOD R1, R3, -10
    SUB R2, R3, R1
    JZ L2
    PUSH R1
    SHR R2, R2, 1
    MUL R3, R2, -13107
    CALL L1
    POP R3
L2:
    WRITE 0, R3
    RET
