; Command: c8opt improve results/further/digits.json --threads 1
; Start: reference
; CPU seconds: 58.3
; digits: 11 instructions, proved (exhaustive), lower bound 6
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 10, -1, 15, 2, 0, 9, 11, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
L1:
    ADD R1, R1, 1
    SUB R2, R4, R5
    ADD R4, R4, -10
L2:
    JC L1
    ADD R3, R3, R2
    ADD R4, R1, -1
    LOAD R1, [R2]
    JNZ L2
    WRITE 0, R3
    HLT
