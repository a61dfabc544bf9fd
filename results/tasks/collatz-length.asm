; Command: c8opt solve specs/tasks/collatz-length.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; collatz-length: 10 instructions, proved (exhaustive), lower bound 7
; It takes up to 673 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, 3, -1, 15, 0, 127, 8, -32768, 32767; all up to length 4
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
L1:
    JC L3
    MUL R0, R3, 3
L2:
    ADD R2, R2, 1
    SHR R3, R3, 1
    JNZ L1
    WRITE 0, R2
    HLT
L3:
    ADD R3, R0, 1
    JMP L2
