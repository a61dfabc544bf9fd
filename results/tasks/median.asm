; Command: c8opt solve specs/tasks/median.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; median: 12 instructions, proved (induction), lower bound 8
; It takes up to 26 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
    READ R3, 0
    READ R1, 0
L1:
    ADD R3, R3, R0
L2:
    SUB R4, R4, R0
    SUB R0, R4, R3
    JN L1
    SUB R3, R1, R2
    SUB R2, R3, R4
    JN L2
    WRITE 0, R4
    HLT
