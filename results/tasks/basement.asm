; Command: c8opt solve specs/tasks/basement.json --threads 1 --time 12
; Start: model
; CPU seconds: 1.4
; basement: 8 instructions, proved (induction), optimal for the pool of constants
; It takes up to 66 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R6, 0
L1:
    READ R1, 0
    ADD R2, R2, R1
    JN L2
    SUB R0, R0, -1
    JMP L1
L2:
    WRITE 0, R0
    HLT
