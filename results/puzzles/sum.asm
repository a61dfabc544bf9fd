; Command: c8opt specs/puzzles/sum.json
; Start: nothing
; CPU seconds: 1.3
; sum: 8 instructions, proved (induction), optimal for the pool of constants
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    ADD R0, R0, -1
    JN L2
    READ R1, 0
    ADD R2, R1, R2
    JMP L1
L2:
    WRITE 0, R2
    HLT
