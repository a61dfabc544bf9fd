; Command: c8opt solve specs/tasks/merge.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; merge: 23 instructions, bounded (z3 and exhaustive), lower bound 7
; Proved for inputs of up to 8 values; inputs of up to 9 values with list in -3..3, and tested on the rest.
; It takes up to 438 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
L1:
    READ R5, 0
    JZ L7
    STORE [R7], R5
    ADD R7, R7, 1
    MOD R0, R7, R3
    JMP L1
L2:
    LOAD R1, [R6]
    JNZ L5
L3:
    SUB R6, R6, -1
    WRITE 0, R1
L4:
    SUB R2, R6, R7
    MOV R3, R5
    JC L2
    JNZ L6
    HLT
L5:
    CMP R1, R0
    JN L3
L6:
    WRITE 0, R0
    ADD R5, R3, -1
    JZ L4
L7:
    READ R0, 0
    JMP L4
