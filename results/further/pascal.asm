; Command: c8opt improve results/further/pascal.json --threads 1
; Start: reference
; CPU seconds: 57.8
; pascal: 15 instructions, proved (exhaustive), lower bound 7
; It takes up to 943 steps on the inputs tried, and the start took 1095.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
L1:
    ADD R0, R7, 1
    SUB R1, R3, R6
L2:
    LOAD R4, [R1]
    ADD R6, R4, R0
    STORE [R1], R6
    ADD R1, R1, -1
    OR R0, R5, R4
    JNZ L2
    JC L1
L3:
    LOAD R7, [R3]
    WRITE 0, R7
    ADD R3, R1, R3
    JC L3
    HLT
