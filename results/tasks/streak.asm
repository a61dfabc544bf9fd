; Command: c8opt solve specs/tasks/streak.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; streak: 14 instructions, proved (induction), lower bound 7
; It takes up to 355 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
L1:
    MOV R0, R4
    ADD R5, R5, 1
    READ R4, 0
    CMP R0, R4
    JN L2
    MOV R5, 1
L2:
    CMP R5, R2
    JN L3
    AND R2, R5, -1
L3:
    ADD R3, R3, -1
    JNZ L1
    WRITE 0, R2
    HLT
