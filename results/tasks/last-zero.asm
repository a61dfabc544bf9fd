; Command: c8opt solve specs/tasks/last-zero.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; last-zero: 10 instructions, proved (induction), lower bound 7
; It takes up to 124 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 9
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
    MOV R0, R4
L1:
    READ R1, 0
    OR R1, R3, R1
    JNZ L2
    SUB R5, R4, R0
L2:
    SUB R0, R0, 1
    JNZ L1
    WRITE 0, R5
    HLT
