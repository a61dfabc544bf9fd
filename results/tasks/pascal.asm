; Command: c8opt solve specs/tasks/pascal.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.2
; pascal: 15 instructions, proved (exhaustive), lower bound 7
; It takes up to 1323 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
L1:
    LOAD R3, [R6]
    STORE [R6], R0
    SUB R6, R6, -1
    NOT R4, R1
    JN L2
    WRITE 0, R0
L2:
    LOAD R0, [R6]
    ADD R0, R3, R0
    JNZ L1
    ADD R1, R1, -1
    SHR R6, R4, 15
    ADD R0, R0, R6
    JNZ L1
    HLT
