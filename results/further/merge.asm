; Command: c8opt improve results/further/merge.json --threads 1
; Start: reference
; CPU seconds: 56.7
; merge: 21 instructions, bounded (z3 and exhaustive), lower bound 6
; Proved for n, m ≤ 4; n, m ≤ 7 with a in -1..1, b in -1..1, and tested on the rest.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
L1:
    READ R5, 0
    SUB R2, R1, R6
    STORE [R6], R5
    STORE [R1], R5
    JN L3
    MOV R3, R5
    SUB R6, R6, -1
    JNZ L1
L2:
    WRITE 0, R7
L3:
    LOAD R7, [R0]
    SUB R2, R7, R5
    JN L4
    SUB R3, R3, 1
    JN L4
    WRITE 0, R5
    JNZ L1
L4:
    ADD R0, R0, 1
    XOR R2, R0, R6
    JNZ L2
    HLT
