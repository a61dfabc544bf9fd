; Command: c8opt improve results/further/distinct.json --threads 1
; Start: reference
; CPU seconds: 57.6
; distinct: 15 instructions, bounded (z3 and exhaustive), lower bound 6
; Proved for n ≤ 4; n ≤ 6 with a in -7..7; n ≤ 7 with a in -3..3; n ≤ 12 with a in -1..1, and tested on the rest.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R5, 0
L1:
    MOD R6, R2, R5
    READ R1, 0
L2:
    STORE [R4], R1
    LOAD R2, [R6]
    CMP R6, R4
    JN L3
    ADD R4, R4, 1
    WRITE 0, R1
L3:
    SUB R6, R6, -1
    SUB R2, R2, R1
    JNZ L2
    SUB R5, R5, 1
    JNZ L1
    HLT
