; Command: c8opt solve specs/puzzles/matmul.c --rules judge
; Start: model
; CPU seconds: 117.7
; matmul: 21 instructions, proved (induction), lower bound 8
; It takes up to 91 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
L1:
    READ R7, 0
    STORE [R3], R7
    ADD R3, R3, 1
    ADD R6, R3, -8
    JNZ L1
L2:
    OR R0, R4, 1
    LOAD R3, [R4]
    LOAD R0, [R0]
L3:
    SUB R7, R5, -6
    SUB R2, R7, 2
    LOAD R7, [R7]
    MUL R1, R7, R0
    LOAD R6, [R2]
    MUL R7, R6, R3
    ADD R7, R1, R7
    WRITE 0, R7
    XOR R5, R5, 1
    JNZ L3
    XOR R4, R4, 2
    JNZ L2
    HLT
