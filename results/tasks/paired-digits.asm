; Command: c8opt solve specs/tasks/paired-digits.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.0
; paired-digits: 10 instructions, proved (induction), lower bound 8
; It takes up to 143 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 9
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
L1:
    READ R4, 0
    SUB R6, R2, R4
    JNZ L2
    ADD R0, R4, R0
L2:
    MOV R2, R4
    ADD R3, R3, -1
    JNZ L1
    WRITE 0, R0
    HLT
