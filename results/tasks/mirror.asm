; Command: c8opt solve specs/tasks/mirror.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; mirror: 15 instructions, proved (z3 and exhaustive), lower bound 7
; It takes up to 125 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
    AND R3, R2, R2
L1:
    ADD R2, R2, -1
    PUSH R7
    READ R7, 0
    JNZ L1
L2:
    READ R1, 0
    SUB R0, R7, R1
    POP R7
    JNZ L3
    ADD R3, R3, -1
    JNZ L2
    XOR R2, R7, 1
L3:
    WRITE 0, R2
    HLT
