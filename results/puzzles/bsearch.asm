; Command: c8opt improve specs/puzzles/bsearch.json results/puzzles/bsearch.asm --threads 1 --time 8
; Start: the record before it
; CPU seconds: 3.9
; bsearch: 13 instructions, proved (z3), lower bound 7
; Right under judge rules only, not under isa rules.
; It takes up to 301 steps on the inputs tried, and the start took 330.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
    SUB R0, R3, -1
L1:
    READ R1, 0
    STORE [R3], R1
    ADD R3, R3, -1
    JC L1
L2:
    MOD R2, 1, R0
    SUB R0, R0, 1
    LOAD R5, [R0]
    XOR R3, R1, R5
    JNZ L2
    WRITE 0, R2
    HLT
