; Command: c8opt solve specs/tasks/squares-multiplied.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; squares-multiplied: 9 instructions, proved (z3 and exhaustive), lower bound 8
; It takes up to 37 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 8
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
    SUB R1, R6, 1
L1:
    READ R0, 0
    MUL R1, R1, R0
    SUB R2, R2, 1
    JNZ L1
    MUL R6, R1, R1
    WRITE 0, R6
    HLT
