; Command: c8opt solve specs/tasks/list-minimum.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; list-minimum: 9 instructions, proved (induction), lower bound 8
; It takes up to 110 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 8
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    SUB R4, R6, R4
    READ R4, 0
    JN L2
    SUB R6, R0, R2
L2:
    SUB R0, R4, R2
    JNZ L1
    WRITE 0, R6
    HLT
