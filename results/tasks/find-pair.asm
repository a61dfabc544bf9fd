; Command: c8opt solve specs/tasks/find-pair.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.6
; find-pair: 19 instructions, proved (z3), lower bound 7
; It takes up to 274 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
    READ R5, 0
L1:
    STORE [R3], R5
    ADD R3, R3, 1
    READ R5, 0
L2:
    SUB R6, R4, R3
    JN L3
    JNZ L1
    LOAD R0, [R7]
    ADD R7, R7, 1
    MOV R4, R7
L3:
    LOAD R1, [R4]
    ADD R2, R0, R1
    SUB R4, R4, -1
    SUB R6, R5, R2
    JNZ L2
    WRITE 0, R0
    WRITE 0, R1
    HLT
