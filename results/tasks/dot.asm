; Command: c8opt solve specs/tasks/dot.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; dot: 13 instructions, proved (z3), lower bound 8
; It takes up to 488 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R6, 0
L1:
    ADD R4, R4, 1
    READ R3, 0
    STORE [R4], R3
    SUB R2, R4, R6
    JC L1
    LOAD R5, [R2]
    MUL R3, R5, R3
    ADD R1, R1, R3
    CMP R2, R6
    JC L1
    WRITE 0, R1
    HLT
