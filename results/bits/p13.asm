; Command: c8opt specs/bits/p13.json --threads 1
; Start: nothing
; CPU seconds: 0.2
; p13: 6 instructions, proved (exhaustive), optimal for the pool of constants
; Right under isa rules only, not under judge rules.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 4
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    OR R1, R0, 1
    SHR R0, R1, R0
    SHL R0, R1, R0
    MOD R0, R0, 2
    WRITE 0, R0
