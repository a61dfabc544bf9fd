; Command: c8opt solve specs/tasks/leaders.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.3
; leaders: 14 instructions, proved (induction), lower bound 8
; It takes up to 177 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 1023, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    SUB R0, R3, 12
    READ R3, 0
L1:
    SUB R3, R3, 1
    PUSH R0
    READ R0, 0
    JNZ L1
L2:
    SUB R4, R0, R3
    WRITE 0, R4
L3:
    POP R0
    CMP R0, R4
    JN L4
    JMP L2
L4:
    JC L3
    HLT
