; Command: c8opt solve specs/tasks/find-pair.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.5
; find-pair: 17 instructions, proved (z3), lower bound 8
; It takes up to 268 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    SUB R1, R6, 1
    READ R2, 0
L1:
    READ R6, 0
L2:
    ADD R1, R1, 1
    SUB R0, R1, R2
    STORE [R1], R6
    JN L1
    LOAD R4, [R0]
L3:
    SUB R0, R0, 1
    JN L2
    LOAD R5, [R0]
    ADD R3, R4, R5
    CMP R6, R3
    JNZ L3
    WRITE 0, R5
    WRITE 0, R4
    HLT
