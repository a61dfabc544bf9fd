; Command: c8opt specs/puzzles/sum.json --threads 1
; Start: nothing
; CPU seconds: 5.4
; sum: 8 instructions, proved (z3 and exhaustive), optimal
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
    JMP L2
L1:
    READ R1, 0
L2:
    ADD R2, R1, R2
    ADD R0, R0, -1
    JC L1
    WRITE 0, R2
    HLT
