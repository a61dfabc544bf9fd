; Command: c8opt solve specs/tasks/sum-of-squares.json --threads 1 --time 12
; Start: model
; CPU seconds: 0.4
; sum-of-squares: 7 instructions, proved (exhaustive), optimal for the pool of constants
; It takes up to 183 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 32767, 8, -32768; all up to length 4; all in straight-line code up to length 5
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    MUL R0, R2, R2
    ADD R1, R1, R0
    ADD R2, R2, -1
    JNZ L1
    WRITE 0, R1
    HLT
