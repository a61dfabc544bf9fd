; Command: c8opt specs/bits/p12.json --time 300
; Start: nothing
; CPU seconds: 291.5
; p12: 8 instructions, proved (z3), optimal for the pool of constants
; Right under isa rules only, not under judge rules.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    READ R1, 0
    AND R2, R0, R1
L1:
    XOR R3, R3, 1
    SUB R2, R1, R2
    SUB R0, R0, R2
    JC L1
    WRITE 0, R3
