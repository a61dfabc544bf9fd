; Command: c8opt specs/bits/p04.json --threads 1
; Start: nothing
; CPU seconds: 0.1
; p04: 4 instructions, proved (exhaustive), optimal
; Right under isa rules only, not under judge rules.
; No program has 3 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: all
    READ R0, 0
    ADD R1, R0, -1
    XOR R0, R0, R1
    WRITE 0, R0
