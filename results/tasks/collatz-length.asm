; Command: c8opt solve specs/tasks/collatz-length.json --threads 1 --time 12
; Start: model
; CPU seconds: 6.4
; collatz-length: 10 instructions, proved (exhaustive), lower bound 7
; It takes up to 673 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, 3, -1, 15, 0, 127, 8, -32768, 32767; all up to length 4
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    JC L3
    MUL R1, R2, 3
L2:
    SUB R0, R0, -1
    SHR R2, R2, 1
    JNZ L1
    WRITE 0, R0
    HLT
L3:
    ADD R2, R1, 1
    JMP L2
