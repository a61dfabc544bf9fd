; Command: c8opt improve specs/puzzles/matmul.json results/puzzles/start/matmul.asm --threads 1 --time 10
; Start: model-written program
; CPU seconds: 9.5
; matmul: 17 instructions, proved (z3), lower bound 8
; Right under judge rules only, not under isa rules.
; It takes up to 164 steps on the inputs tried.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 8, 2, 4, -1, 15, 0, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
L1:
    READ R2, 0
    STORE [R7], R2
L2:
    ADD R7, R7, 1
    SUB R5, R7, 8
    JN L1
    OR R6, R7, 50
L3:
    LOAD R2, [R5]
    LOAD R4, [R6]
    MUL R2, R2, R4
    ADD R0, R0, R2
    XOR R5, R5, 1
    MOD R6, 4240, R6
    JNZ L3
    WRITE 0, R0
    MOD R0, 360, R7
    JZ L2
    HLT
