; Command: c8opt solve specs/tasks/palindrome.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.2
; palindrome: 15 instructions, proved (z3 and exhaustive), lower bound 8
; It takes up to 404 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
L1:
    READ R5, 0
    STORE [R1], R5
    SUB R1, R1, -1
L2:
    SUB R6, R1, R3
    JN L1
    SUB R3, R3, 1
    LOAD R5, [R3]
    LOAD R0, [R6]
    SUB R5, R5, R0
    JNZ L3
    SHR R2, R1, R3
    JZ L2
L3:
    WRITE 0, R2
    HLT
