; Command: c8opt specs/bits/p11.json --time 300
; Start: nothing
; CPU seconds: 71.8
; p11: 8 instructions, proved (z3), optimal for the pool of constants
; Right under isa rules only, not under judge rules.
; No program has 7 instructions or fewer in this space:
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
