; Command: c8opt solve specs/tasks/palindrome.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; palindrome: 15 instructions, proved (induction), lower bound 7
; It takes up to 404 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R7, 0
L1:
    READ R1, 0
    STORE [R0], R1
    ADD R0, R0, 1
L2:
    SUB R2, R0, R7
    JC L1
    LOAD R5, [R2]
    SUB R7, R7, 1
    LOAD R3, [R7]
    CMP R5, R3
    JNZ L3
    SHR R4, R0, R7
    JZ L2
L3:
    WRITE 0, R4
    HLT
