; Command: c8opt solve specs/puzzles/reverse.c --rules judge
; Start: model
; CPU seconds: 118.1
; reverse: 11 instructions, proved (induction), lower bound 8
; It takes up to 259 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
    MOV R1, R2
L1:
    READ R0, 0
    PUSH R0
    ADD R2, R2, -1
    JNZ L1
L2:
    POP R0
    WRITE 0, R0
    ADD R1, R1, -1
    JNZ L2
    HLT
