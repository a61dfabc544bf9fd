; Command: c8opt solve specs/puzzles/gcd.c --rules judge
; Start: model
; CPU seconds: 118.0
; gcd: 10 instructions, bounded (exhaustive), lower bound 8
; Proved for n ≤ 1; n ≤ 2 with values in 1..1024; n ≤ 3 with values in 1..64; n ≤ 4 with values in 1..32; n ≤ 5 with values in 1..16; n ≤ 6 with values in 1..8; n ≤ 9 with values in 1..4; n ≤ 12 with values in 1..2, and tested on the rest.
; It takes up to 207 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 32767, 8, -32768; all up to length 4; all in straight-line code up to length 9
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    READ R0, 0
L2:
    MOD R1, R3, R0
    SUB R3, R0, R1
    MOD R0, R1, R3
    JNZ L2
    SUB R2, R2, 1
    JNZ L1
    WRITE 0, R3
    HLT
