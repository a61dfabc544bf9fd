; Command: c8opt improve specs/tasks/luhn.json results/tasks/best/start/luhn.asm --threads 1 --time 12
; Start: model-written program
; CPU seconds: 9.4
; luhn: 10 instructions, bounded (exhaustive), lower bound 7
; Proved for digit in 0..1, and tested on the rest.
; Right under judge rules only, not under isa rules.
; It takes up to 130 steps on the inputs tried, and the start took 131.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, 9, 16, -1, 15, 0, 10, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 9
;   direct addresses: the pool's constants and the lowest cells
L1:
    READ R6, 0
    XOR R5, R5, 1
    SHL R2, R6, R5
    SUB R0, 1, R2
    MOD R6, R0, 9
    ADD R1, R6, -4097
    SUB R3, R3, R1
    JC L1
    WRITE 0, R3
    HLT
