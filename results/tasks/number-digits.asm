; Command: c8opt solve specs/tasks/number-digits.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.5
; number-digits: 13 instructions, proved (exhaustive), lower bound 7
; It takes up to 28 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 10, -1, 15, 2, 0, 9, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
    CALL L1
    HLT
L1:
    MOD R0, R1, -10
    SUB R4, R1, R0
    JZ L2
    MUL R4, R4, 19661
    SHR R1, R4, 1
    PUSH R0
    CALL L1
    POP R1
L2:
    WRITE 0, R1
    RET
