; Command: c8opt solve specs/tasks/remove-duplicates.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; remove-duplicates: 9 instructions, bounded (exhaustive), lower bound 8
; Proved for inputs of up to 6 values; inputs of up to 7 values with letter in 1..8; inputs of up to 10 values with letter in 1..4; inputs of up to 13 values with letter in 1..2, and tested on the rest.
; It takes up to 103 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 8
;   direct addresses: the pool's constants and the lowest cells
    JNZ L2
L1:
    WRITE 0, R2
    STORE [R2], R0
L2:
    READ R2, 0
    LOAD R1, [R2]
    SUB R0, R1, R2
    JC L1
    JNZ L2
    HLT
