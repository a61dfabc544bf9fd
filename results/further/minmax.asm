; Command: c8opt improve results/further/minmax.json --threads 1
; Start: reference
; CPU seconds: 56.5
; minmax: 15 instructions, bounded (z3 and exhaustive), lower bound 6
; Proved for n ≤ 18, and tested on the rest.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R7, 0
    READ R3, 0
L1:
    CMP R5, R2
    JN L3
    SUB R2, R3, R1
    JMP L3
L2:
    READ R5, 0
    SUB R1, R3, R5
    JN L1
    AND R3, R5, R5
L3:
    SUB R7, R7, 1
    JNZ L2
    WRITE 0, R3
    WRITE 0, R2
    HLT
