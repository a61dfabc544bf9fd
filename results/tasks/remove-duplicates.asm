; Command: c8opt solve specs/tasks/remove-duplicates.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; remove-duplicates: 9 instructions, proved (induction), lower bound 8
; It takes up to 103 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 8
;   direct addresses: the pool's constants and the lowest cells
    JMP L2
L1:
    WRITE 0, R1
    STORE [R1], R4
L2:
    READ R1, 0
    LOAD R2, [R1]
    SUB R4, R2, R1
    JC L1
    JN L2
    HLT
