; Command: c8opt specs/bits/p17.json --threads 1
; Start: nothing
; CPU seconds: 0.1
; p17: 6 instructions, proved (exhaustive), optimal for the pool of constants
; Right under isa rules only, not under judge rules.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 4
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    ADD R1, R0, R0
    AND R2, R0, R1
    SUB R1, R2, R1
    AND R0, R0, R1
    WRITE 0, R0
