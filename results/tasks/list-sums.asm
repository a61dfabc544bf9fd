; Command: c8opt solve specs/tasks/list-sums.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; list-sums: 10 instructions, proved (induction), lower bound 8
; It takes up to 158 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 9
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    ADD R5, R5, R2
L2:
    READ R1, 0
    SUB R2, R1, R4
    JNZ L1
    WRITE 0, R5
    SUB R5, R1, R1
    ADD R0, R0, -1
    JNZ L2
    HLT
