; Command: c8opt improve specs/puzzles/bsearch.json --threads 1 --time 600 --target 14
; Start: reference
; CPU seconds: 2.4
; bsearch: 14 instructions, proved (z3), lower bound 6
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    ADD R4, R4, 1
    ADD R2, R2, -1
    READ R5, 0
    STORE [R4], R5
    JC L1
L2:
    ADD R4, R4, -1
    JZ L3
    LOAD R1, [R4]
    CMP R5, R1
    JNZ L2
    SHR R3, R2, 15
L3:
    WRITE 0, R3
    HLT
