; Command: c8opt solve specs/tasks/merge.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.2
; merge: 23 instructions, bounded (z3 and exhaustive), lower bound 8
; Proved for inputs of up to 10 values; inputs of up to 11 values with list in -1..1, and tested on the rest.
; It takes up to 439 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    READ R5, 0
    JZ L6
    SUB R7, R7, -1
    STORE [R1], R5
    MOD R1, R7, R2
    CALL L1
L2:
    LOAD R0, [R4]
    JZ L3
    SUB R6, R3, R0
L3:
    JN L5
    WRITE 0, R0
    ADD R4, R4, 1
L4:
    CMP R4, R7
    OR R5, R5, R5
    JC L2
    JZ L7
L5:
    WRITE 0, R3
    SUB R5, R5, 1
    JZ L4
L6:
    READ R3, 0
    CALL L4
L7:
    HLT
