; Command: c8opt improve results/further/streak.json --threads 1
; Start: reference
; CPU seconds: 56.4
; streak: 13 instructions, proved (induction), lower bound 7
; It takes up to 282 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    READ R5, 0
    SUB R7, R1, R5
    JN L2
    NOT R3, R0
L2:
    SUB R1, R5, R6
    SUB R3, R3, -1
    JN L3
    ADD R0, R0, 1
L3:
    ADD R2, R2, -1
    JNZ L1
    WRITE 0, R0
    HLT
