; Command: c8opt improve specs/bits/p21.json --threads 1
; Start: reference
; CPU seconds: 58.1
; p21: 9 instructions, proved (z3), lower bound 6
; Right under isa rules only, not under judge rules.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
    READ R0, 0
    SUB R1, R4, R0
L1:
    READ R1, 0
    JZ L2
    CMP R1, R4
    JZ L1
    ADD R1, R0, R3
L2:
    WRITE 0, R1
