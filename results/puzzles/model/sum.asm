; Command: c8opt solve specs/puzzles/sum.c --rules judge
; Start: model
; CPU seconds: 1.0
; sum: 8 instructions, proved (induction), optimal for the pool of constants
; It takes up to 134 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    JMP L2
L1:
    READ R4, 0
    ADD R1, R1, R4
L2:
    ADD R0, R0, -1
    JC L1
    WRITE 0, R1
    HLT
