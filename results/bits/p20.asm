; Command: c8opt improve specs/bits/p20.json --threads 1
; Start: reference
; CPU seconds: 58.1
; p20: 10 instructions, proved (exhaustive), lower bound 6
; Right under isa rules only, not under judge rules.
; It takes up to 80 steps on the inputs tried.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (isa rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3; all in straight-line code up to length 4
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    SUB R2, R5, R0
    AND R1, R2, R0
    SUB R5, R1, R2
L1:
    OR R5, R5, R3
    ADD R1, R1, R1
    ADD R3, R5, 1
    AND R1, R1, R0
    JNZ L1
    WRITE 0, R5
