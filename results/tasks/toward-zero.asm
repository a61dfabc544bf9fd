; Command: c8opt solve specs/tasks/toward-zero.json --threads 1 --time 12
; Start: model
; CPU seconds: 0.4
; toward-zero: 7 instructions, proved (exhaustive), optimal for the pool of constants
; It takes up to 157 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 6
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    MOD R1, R2, 2
    OR R2, R0, 1
    SUB R0, R0, R1
    WRITE 0, R0
    JNZ L1
    HLT
