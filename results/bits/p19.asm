; Command: c8opt improve specs/bits/p19.json --threads 1
; Start: reference
; CPU seconds: 58.0
; p19: 10 instructions, proved (z3), lower bound 6
; Right under isa rules only, not under judge rules.
; It takes up to 10 steps on the inputs tried.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 6
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
    READ R7, 0
    READ R0, 0
    SHR R1, R2, R0
    XOR R1, R2, R1
    AND R1, R7, R1
    SHL R0, R1, R0
    XOR R6, R1, R0
    XOR R1, R2, R6
    WRITE 0, R1
