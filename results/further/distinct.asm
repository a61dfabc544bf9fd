; Command: c8opt improve results/further/distinct.json --threads 1
; Start: reference
; CPU seconds: 57.6
; distinct: 15 instructions, bounded (z3 and exhaustive), lower bound 7
; Proved for n ≤ 2; n ≤ 3 with a in -63..63; n ≤ 4 with a in -7..7; n ≤ 5 with a in -3..3; n ≤ 8 with a in -1..1, and tested on the rest.
; It takes up to 3394 steps on the inputs tried, and the start took 3890; the bound below limits only the search for shorter ones.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R5, 0
L1:
    READ R1, 0
    AND R4, R2, R1
    STORE [R6], R1
L2:
    LOAD R2, [R4]
    CMP R4, R6
    JN L3
    ADD R6, R6, 1
    WRITE 0, R1
L3:
    SUB R4, R4, -1
    SUB R2, R1, R2
    JNZ L2
    SUB R5, R5, 1
    JNZ L1
    HLT
