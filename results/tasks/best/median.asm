; Command: c8opt improve specs/tasks/median.json results/tasks/best/start/median.asm --threads 1 --work 12000
; Start: model-written program
; CPU seconds: 8.7
; median: 11 instructions, proved (z3), lower bound 7
; It takes up to 23 steps on the inputs tried, and the start took 26.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 6
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
    READ R7, 0
    READ R6, 0
L1:
    SUB R6, R6, R1
    SUB R1, R6, R7
    SUB R7, R2, R4
    SUB R4, R7, R6
    XOR R3, R1, R4
    JN L1
    WRITE 0, R6
    HLT
