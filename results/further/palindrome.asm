; Command: c8opt improve results/further/palindrome.json --threads 1
; Start: reference
; CPU seconds: 58.1
; palindrome: 15 instructions, proved (induction), lower bound 7
; It takes up to 418 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R5, 0
L1:
    READ R7, 0
    STORE [R4], R7
    SUB R4, R4, -1
L2:
    SUB R6, R4, R5
    JN L1
    CMP R2, R3
    JNZ L3
    ADD R5, R5, -1
    LOAD R3, [R6]
    LOAD R2, [R5]
    JNZ L2
    SUB R0, R0, -1
L3:
    WRITE 0, R0
    HLT
