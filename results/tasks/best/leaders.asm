; Command: c8opt improve specs/tasks/leaders.json results/tasks/best/start/leaders.asm --threads 1 --work 12000
; Start: model-written program
; CPU seconds: 6.4
; leaders: 13 instructions, proved (induction), lower bound 7
; It takes up to 171 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 1023, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    MOV R0, -1
    READ R1, 0
L1:
    PUSH R0
    READ R0, 0
    SUB R1, R1, 1
    JNZ L1
L2:
    ADD R2, R0, -32768
    WRITE 0, R0
L3:
    POP R0
    CMP R0, R2
    JN L2
    JC L3
    HLT
