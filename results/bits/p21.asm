; Command: c8opt improve specs/bits/p21.json --threads 1
; Start: reference
; CPU seconds: 58.1
; p21: 9 instructions, proved (z3), lower bound 6
; Right under isa rules only, not under judge rules.
; It takes up to 9 steps on the inputs tried, and the start took 10.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    READ R1, 0
    SUB R2, R0, R1
    JZ L1
    READ R5, 0
    CMP R5, R0
    JNZ L2
L1:
    READ R1, 0
L2:
    WRITE 0, R1
