; Command: c8opt solve specs/tasks/sum-of-absolutes.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; sum-of-absolutes: 9 instructions, proved (induction), lower bound 8
; It takes up to 163 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 8
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    READ R5, 0
L2:
    SUB R5, R4, R5
    JN L2
    ADD R1, R1, R5
    ADD R2, R2, -1
    JNZ L1
    WRITE 0, R1
    HLT
