; Command: c8opt solve specs/tasks/dot.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; dot: 13 instructions, proved (z3), lower bound 7
; It takes up to 488 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R7, 0
L1:
    ADD R3, R3, 1
    READ R0, 0
    SUB R1, R3, R7
    STORE [R3], R0
    JN L1
    LOAD R2, [R1]
    MUL R6, R2, R0
    ADD R5, R5, R6
    XOR R0, R1, R7
    JNZ L1
    WRITE 0, R5
    HLT
