; Command: c8opt solve specs/tasks/paired-digits.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; paired-digits: 10 instructions, proved (induction), lower bound 7
; It takes up to 134 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 9
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    READ R5, 0
    CMP R5, R1
    JNZ L2
    ADD R2, R2, R1
L2:
    AND R1, R5, R5
    SUB R0, R0, 1
    JNZ L1
    WRITE 0, R2
    HLT
