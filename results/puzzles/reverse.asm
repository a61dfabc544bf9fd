; Command: c8opt improve specs/puzzles/reverse.json --threads 1 --time 60
; Start: reference
; CPU seconds: 57.8
; reverse: 11 instructions, proved (induction), lower bound 7
; It takes up to 259 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
    MOV R2, R1
L1:
    READ R0, 0
    PUSH R0
    SUB R1, R1, 1
    JNZ L1
L2:
    POP R0
    WRITE 0, R0
    SUB R2, R2, 1
    JNZ L2
    HLT
