; Command: c8opt improve specs/puzzles/rle.json --threads 1 --time 300 --target 14
; Start: reference
; CPU seconds: 21.3
; rle: 14 instructions, proved (induction), lower bound 7
; It takes up to 351 steps on the inputs tried, and the start took 352.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    READ R2, 0
L1:
    AND R4, R0, R1
    WRITE 0, R2
L2:
    SUB R4, R4, -1
    SUB R0, R0, 1
    JZ L3
    SUB R3, R6, R2
    READ R2, 0
    ADD R5, R3, R2
    JZ L2
L3:
    WRITE 0, R4
    JNZ L1
    HLT
