; Command: c8opt specs/bits/p24.json --threads 1
; Start: nothing
; CPU seconds: 0.8
; p24: 6 instructions, proved (exhaustive), optimal for the pool of constants
; Right under isa rules only, not under judge rules.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 16, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 4
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    ADD R1, R1, R2
    ADD R2, R1, 1
    CMP R2, R0
    JN L1
    WRITE 0, R2
