; Command: c8opt solve specs/tasks/distinct.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; distinct: 13 instructions, bounded (z3 and exhaustive), lower bound 7
; Proved for n ≤ 7; n ≤ 9 with a in -1..1, and tested on the rest.
; It takes up to 2834 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
L1:
    READ R0, 0
    ADD R1, R1, 1
    STORE [R1], R0
L2:
    LOAD R6, [R3]
    JZ L3
    ADD R3, R3, -1
    XOR R5, R6, R0
    JC L2
    WRITE 0, R0
L3:
    MOD R3, R1, R4
    JNZ L1
    HLT
