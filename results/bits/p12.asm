; Command: c8opt improve specs/bits/p12.json --threads 1
; Start: reference
; CPU seconds: 57.9
; p12: 8 instructions, proved (z3), lower bound 6
; Right under isa rules only, not under judge rules.
; It takes up to 8 steps on the inputs tried.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
    NOT R3, R1
    READ R0, 0
    AND R0, R3, R0
    CMP R1, R0
    JC L1
    ADD R6, R6, 1
L1:
    WRITE 0, R6
