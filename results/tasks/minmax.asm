; Command: c8opt solve specs/tasks/minmax.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; minmax: 15 instructions, proved (induction), lower bound 7
; It takes up to 294 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
    MOV R2, 16383
    MOV R1, -16384
L1:
    READ R0, 0
    CMP R2, R0
    JN L2
    MOV R2, R0
L2:
    CMP R0, R1
    JN L3
    MOV R1, R0
L3:
    ADD R3, R3, -1
    JNZ L1
    WRITE 0, R2
    WRITE 0, R1
    HLT
