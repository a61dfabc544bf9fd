; Command: c8opt specs/bits/p15.json --threads 1
; Start: nothing
; CPU seconds: 0.6
; p15: 7 instructions, proved (z3), optimal for the pool of constants
; Right under isa rules only, not under judge rules.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    READ R1, 0
    OR R2, R0, R1
    XOR R0, R0, R1
    SHR R0, R0, 1
    SUB R0, R2, R0
    WRITE 0, R0
