; Command: c8opt solve specs/tasks/list-minimum.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.5
; list-minimum: 9 instructions, proved (induction), lower bound 7
; It takes up to 109 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 8
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    READ R2, 0
    SUB R1, R0, R2
    JN L2
    ADD R0, R5, R2
L2:
    ADD R2, R2, R2
    JNZ L1
    WRITE 0, R1
    HLT
