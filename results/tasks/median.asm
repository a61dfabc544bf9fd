; Command: c8opt solve specs/tasks/median.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; median: 13 instructions, proved (z3), lower bound 7
; It takes up to 22 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    READ R5, 0
    READ R1, 0
    SUB R2, R5, R1
    JN L3
L1:
    MOV R5, R1
L2:
    ADD R1, R1, R2
L3:
    SUB R2, R0, R1
    JN L2
    SUB R2, R5, R1
    JN L1
    WRITE 0, R5
    HLT
