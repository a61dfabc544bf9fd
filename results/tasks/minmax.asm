; Command: c8opt solve specs/tasks/minmax.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; minmax: 15 instructions, proved (induction), lower bound 8
; It takes up to 288 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R5, 0
    READ R6, 0
L1:
    SUB R1, R6, R4
    JMP L4
L2:
    READ R2, 0
    SUB R4, R6, R2
    JN L3
    MOV R6, R2
L3:
    SUB R0, R1, R2
    JN L1
L4:
    SUB R5, R5, 1
    JNZ L2
    WRITE 0, R6
    WRITE 0, R1
    HLT
