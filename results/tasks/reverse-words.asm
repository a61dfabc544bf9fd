; Command: c8opt solve specs/tasks/reverse-words.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.5
; reverse-words: 13 instructions, bounded (z3 and exhaustive), lower bound 8
; Proved for inputs of up to 8 values, and tested on the rest.
; It takes up to 286 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
L1:
    READ R5, 0
    PUSH R2
    XOR R2, R5, R1
    JNZ L1
    POP R0
L2:
    WRITE 0, R0
    POP R4
    MOV R0, R4
    JNZ L2
    ADD R3, R3, -1
    JNZ L1
    HLT
