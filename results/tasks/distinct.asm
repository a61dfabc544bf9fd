; Command: c8opt solve specs/tasks/distinct.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; distinct: 13 instructions, bounded (z3 and exhaustive), lower bound 8
; Proved for n ≤ 6; n ≤ 7 with a in -3..3; n ≤ 11 with a in -1..1, and tested on the rest.
; It takes up to 2834 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    STORE [R5], R1
    SUB R6, R5, -1
    READ R1, 0
L2:
    JZ L3
    LOAD R2, [R5]
    ADD R5, R5, -1
    XOR R4, R1, R2
    JC L2
    WRITE 0, R1
L3:
    MOD R5, R6, R0
    JNZ L1
    HLT
