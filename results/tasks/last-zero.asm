; Command: c8opt solve specs/tasks/last-zero.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; last-zero: 10 instructions, proved (z3 and exhaustive), lower bound 8
; It takes up to 124 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 9
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
    AND R2, R4, -1
L1:
    READ R0, 0
    MOV R0, R0
    JNZ L2
    SUB R5, R4, R2
L2:
    SUB R2, R2, 1
    JNZ L1
    WRITE 0, R5
    HLT
