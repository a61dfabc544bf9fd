; Command: c8opt solve specs/tasks/vectors-summed.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.5
; vectors-summed: 13 instructions, proved (z3 and exhaustive), lower bound 8
; It takes up to 163 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
    MOV R2, R1
L1:
    READ R0, 0
    STORE [R1], R0
    ADD R1, R1, -1
    JNZ L1
L2:
    READ R1, 0
    LOAD R0, [R2]
    ADD R0, R0, R1
    WRITE 0, R0
    ADD R2, R2, -1
    JNZ L2
    HLT
