; Command: c8opt improve results/further/merge.json --threads 1
; Start: reference
; CPU seconds: 56.7
; merge: 21 instructions, bounded (z3 and exhaustive), lower bound 7
; Proved for n, m ≤ 3; n, m ≤ 4 with a in -1..1, b in -1..1, and tested on the rest.
; It takes up to 444 steps on the inputs tried, and the start took 477.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
L1:
    READ R2, 0
    JC L3
    AND R7, R2, R2
    STORE [R6], R7
    SUB R6, R6, -1
    SUB R5, R4, R6
    JMP L1
L2:
    WRITE 0, R5
L3:
    STORE [R4], R2
    LOAD R5, [R1]
    SUB R3, R5, R2
    JN L4
    ADD R7, R7, -1
    JN L4
    WRITE 0, R2
    JNZ L1
L4:
    ADD R1, R1, 1
    SUB R3, R1, R6
    JC L2
    HLT
