; Command: c8opt solve specs/tasks/luhn.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; luhn: 11 instructions, proved (induction), lower bound 7
; It takes up to 138 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, 9, 16, -1, 15, 0, 10, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
L1:
    READ R2, 0
    XOR R3, R3, 1
    SHL R2, R2, R3
    SUB R5, R2, 10
    JC L2
    ADD R2, R5, 1
L2:
    ADD R0, R2, R0
    ADD R4, R4, -2073
    JN L1
    WRITE 0, R0
    HLT
