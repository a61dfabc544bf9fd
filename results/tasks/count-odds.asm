; Command: c8opt solve specs/tasks/count-odds.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; count-odds: 9 instructions, proved (induction), lower bound 8
; It takes up to 106 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 8
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
    JMP L2
L1:
    READ R0, 0
    AND R0, R0, 1
    ADD R1, R1, R0
L2:
    ADD R2, R2, -1
    JC L1
    WRITE 0, R1
    HLT
