; Command: c8opt solve specs/tasks/reverse-words.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; reverse-words: 13 instructions, proved (induction), lower bound 8
; It takes up to 286 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
L1:
    PUSH R3
    READ R3, 0
    ADD R1, R3, -1
    JC L1
    POP R3
L2:
    POP R0
    WRITE 0, R3
    MOV R3, R0
    JNZ L2
    ADD R4, R4, R1
    JNZ L1
    HLT
