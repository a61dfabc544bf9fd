; Command: c8opt solve specs/tasks/mirror.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.5
; mirror: 15 instructions, proved (z3 and exhaustive), lower bound 7
; It takes up to 125 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R5, 0
    MUL R3, R5, 1
L1:
    READ R0, 0
    PUSH R0
    SUB R3, R3, 1
    JNZ L1
L2:
    POP R1
    READ R4, 0
    CMP R1, R4
    JNZ L3
    ADD R5, R5, -1
    JNZ L2
    OR R3, R3, 1
L3:
    WRITE 0, R3
    HLT
