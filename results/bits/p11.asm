; Command: c8opt improve specs/bits/p11.json --threads 1
; Start: reference
; CPU seconds: 57.7
; p11: 8 instructions, proved (z3), lower bound 6
; Right under isa rules only, not under judge rules.
; It takes up to 8 steps on the inputs tried.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    READ R1, 0
    OR R0, R0, R1
    SHR R2, R0, 1
    ADD R1, R1, R2
    SUB R0, R1, R0
    SHR R0, R0, 15
    WRITE 0, R0
