; Command: c8opt improve specs/bits/p10.json --threads 1
; Start: reference
; CPU seconds: 57.8
; p10: 8 instructions, proved (z3), lower bound 6
; Right under isa rules only, not under judge rules.
; It takes up to 163 steps on the inputs tried.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
    READ R3, 0
L1:
    SHR R5, R3, 1
    XOR R1, R1, 1
    XOR R3, R2, R3
    XOR R2, R3, R5
    JNZ L1
    WRITE 0, R1
