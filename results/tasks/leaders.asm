; Command: c8opt solve specs/tasks/leaders.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; leaders: 14 instructions, proved (induction), lower bound 8
; It takes up to 170 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 1023, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    SUB R2, R0, 3
    READ R5, 0
L1:
    PUSH R2
    SUB R5, R5, 1
    READ R2, 0
    JNZ L1
L2:
    MOV R4, R2
    WRITE 0, R2
L3:
    POP R2
    SUB R5, R2, R4
    JC L3
    JN L4
    JMP L2
L4:
    HLT
