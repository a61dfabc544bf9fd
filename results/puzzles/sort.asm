; Command: c8opt improve specs/puzzles/sort.json results/puzzles/start/sort.asm --threads 1 --time 120
; Start: model-written program
; CPU seconds: 116.3
; sort: 18 instructions, bounded (z3 and exhaustive), lower bound 6
; Proved for n ≤ 6; n ≤ 7 with a in -3..3; n ≤ 11 with a in -1..1, and tested on the rest.
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    LOAD R2, [R3]
    CMP R1, R2
    JC L3
    STORE [R3], R1
    MOV R1, R2
    JNZ L3
    READ R1, 0
    ADD R1, R1, 16385
L2:
    MOV R3, R0
L3:
    SUB R3, R3, 1
    JNZ L1
    SUB R1, R1, 16385
    WRITE 0, R1
    SUB R0, R0, 1
    LOAD R1, [R0]
    JNZ L2
    HLT
