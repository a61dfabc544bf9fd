; Command: c8opt improve results/further/pascal.json --threads 1
; Start: reference
; CPU seconds: 57.8
; pascal: 15 instructions, proved (exhaustive), lower bound 6
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R7, 0
L1:
    XOR R3, R4, 1
    SUB R2, R7, R0
L2:
    MOV R4, R3
    JZ L1
    LOAD R3, [R2]
    ADD R0, R4, R3
    STORE [R2], R0
    ADD R2, R2, -1
    JC L2
L3:
    LOAD R5, [R7]
    ADD R7, R7, R2
    WRITE 0, R5
    JC L3
    HLT
