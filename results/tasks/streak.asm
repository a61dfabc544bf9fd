; Command: c8opt solve specs/tasks/streak.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; streak: 13 instructions, bounded (z3 and exhaustive), lower bound 7
; Proved for n ≤ 9; n ≤ 12 with a in -1..1, and tested on the rest.
; It takes up to 292 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
L1:
    MOV R7, R1
    READ R1, 0
    CMP R7, R1
    JN L2
    NOT R6, R4
L2:
    ADD R6, R6, 1
    JN L3
    SUB R4, R4, -1
L3:
    ADD R3, R3, -1
    JNZ L1
    WRITE 0, R4
    HLT
