; Command: c8opt solve specs/tasks/collatz.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; collatz: 10 instructions, proved (exhaustive), lower bound 7
; It takes up to 826 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, 3, -1, 15, 0, 127, 8, -32768, 32767; all up to length 4
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
    JMP L3
L1:
    ADD R1, R2, 1
L2:
    JC L1
    ADD R5, R5, 1
L3:
    MUL R2, R1, 3
    SHR R1, R1, 1
    JNZ L2
    WRITE 0, R5
    HLT
