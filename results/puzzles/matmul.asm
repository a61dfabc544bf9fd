; Command: c8opt improve specs/puzzles/matmul.json --threads 1 --time 600 --target 19
; Start: reference
; CPU seconds: 30.7
; matmul: 19 instructions, proved (z3), lower bound 6
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 8, 2, 4, -1, 15, 0, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
L1:
    ADD R0, R1, 1
    READ R7, 0
    STORE [R1], R7
L2:
    MOD R1, R0, 8
    JNZ L1
    OR R2, R3, 4
    AND R7, R4, 2
L3:
    ADD R1, R1, R6
    LOAD R3, [R2]
    LOAD R6, [R7]
    ADD R2, R2, 2
    MUL R6, R3, R6
    ADD R7, R7, 1
    SUB R3, R2, 15
    JC L3
    XOR R4, R2, R4
    WRITE 0, R1
    JNZ L2
    HLT
