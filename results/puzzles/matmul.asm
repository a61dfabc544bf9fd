; Command: c8opt improve specs/puzzles/matmul.json --threads 1 --time 600 --target 19
; Start: reference
; CPU seconds: 30.7
; matmul: 19 instructions, proved (z3), lower bound 7
; It takes up to 179 steps on the inputs tried, and the start took 243.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 8, 2, 4, -1, 15, 0, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
L1:
    READ R2, 0
    STORE [R7], R2
    ADD R7, R7, 1
L2:
    XOR R0, R7, 8
    JNZ L1
    OR R6, R3, 4
    AND R5, R5, 34
L3:
    LOAD R2, [R5]
    LOAD R4, [R6]
    MUL R2, R2, R4
    ADD R5, R5, 1
    ADD R6, R6, 2
    ADD R0, R0, R2
    SUB R3, R6, 11
    JC L3
    WRITE 0, R0
    XOR R1, R6, R1
    JNZ L2
    HLT
