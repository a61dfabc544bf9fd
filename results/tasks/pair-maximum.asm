; Command: c8opt solve specs/tasks/pair-maximum.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; pair-maximum: 10 instructions, proved (induction), lower bound 8
; It takes up to 94 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 9
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    READ R1, 0
    READ R0, 0
    CMP R1, R0
    JN L2
    MOV R0, R1
L2:
    WRITE 0, R0
    ADD R2, R2, -1
    JNZ L1
    HLT
