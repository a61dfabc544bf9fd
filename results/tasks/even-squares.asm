; Command: c8opt solve specs/tasks/even-squares.json --threads 1 --time 12
; Start: model
; CPU seconds: 0.5
; even-squares: 8 instructions, proved (exhaustive), optimal for the pool of constants
; It takes up to 117 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 2047, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
    JMP L2
L1:
    WRITE 0, R3
L2:
    ADD R1, R1, 2
    MUL R3, R1, R1
    CMP R3, R2
    JN L1
    HLT
