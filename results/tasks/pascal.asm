; Command: c8opt solve specs/tasks/pascal.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.5
; pascal: 16 instructions, proved (exhaustive), lower bound 7
; It takes up to 1577 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    ADD R0, R7, 1
    READ R2, 0
L1:
    LOAD R7, [R1]
    ADD R4, R7, R0
    SUB R5, R2, R3
    JN L3
    STORE [R3], R4
L2:
    XOR R3, R6, R1
    LOAD R0, [R3]
    JNZ L4
    ADD R1, R7, R4
    JMP L2
L3:
    WRITE 0, R7
L4:
    ADD R1, R1, -1
    JC L1
    HLT
