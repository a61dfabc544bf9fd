; Command: c8opt solve specs/tasks/fourth-powers.json --threads 1 --time 12
; Start: model
; CPU seconds: 0.6
; fourth-powers: 8 instructions, proved (induction), optimal for the pool of constants
; It takes up to 122 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 4, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    READ R4, 0
    MUL R4, R4, R4
    MUL R0, R4, R4
    WRITE 0, R0
    SUB R2, R2, 1
    JNZ L1
    HLT
