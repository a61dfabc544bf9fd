; Command: c8opt improve results/further/minmax.json --threads 1
; Start: reference
; CPU seconds: 56.5
; minmax: 15 instructions, proved (induction), lower bound 7
; It takes up to 234 steps on the inputs tried, and the start took 239.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R7, 0
    READ R3, 0
L1:
    CMP R5, R2
    JN L2
    SUB R2, R3, R1
L2:
    SUB R7, R7, 1
    JZ L3
    READ R5, 0
    SUB R1, R3, R5
    JN L1
    AND R3, R5, R5
    JMP L2
L3:
    WRITE 0, R3
    WRITE 0, R2
    HLT
