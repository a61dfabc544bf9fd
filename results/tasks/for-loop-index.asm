; Command: c8opt solve specs/tasks/for-loop-index.json --threads 1 --time 12
; Start: model
; CPU seconds: 0.4
; for-loop-index: 8 instructions, proved (induction), optimal for the pool of constants
; It takes up to 164 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 40, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    READ R1, 0
    READ R2, 0
L1:
    WRITE 0, R0
    ADD R0, R0, R2
    CMP R0, R1
    JN L1
    HLT
