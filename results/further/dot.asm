; Command: c8opt improve results/further/dot.json --threads 1
; Start: reference
; CPU seconds: 57.9
; dot: 13 instructions, proved (z3), lower bound 6
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R7, 0
L1:
    MOD R3, R1, R7
    LOAD R4, [R3]
    READ R2, 0
    STORE [R3], R2
    SUB R1, R1, -1
    MUL R5, R4, R2
    SUB R3, R1, R7
    ADD R0, R0, R5
    XOR R2, R7, R3
    JNZ L1
    WRITE 0, R0
    HLT
