; Command: c8opt solve specs/puzzles/matmul.c --rules judge
; Start: model
; CPU seconds: 118.1
; matmul: 19 instructions, proved (z3), lower bound 8
; It takes up to 166 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
L1:
    READ R4, 0
    STORE [R5], R4
    SUB R5, R5, -1
    SHR R0, R5, 3
    JZ L1
L2:
    LOAD R2, [R1]
    MOV R3, R4
    LOAD R4, [R7]
    MUL R4, R4, R2
    XOR R7, R7, 1
L3:
    ADD R1, R1, 2
    SUB R0, R1, R5
    JN L2
    ADD R3, R4, R3
    ADD R1, R0, 1
    XOR R7, R7, R1
    WRITE 0, R3
    JNZ L3
    HLT
