; Command: c8opt improve results/further/digits.json --threads 1
; Start: reference
; CPU seconds: 58.3
; digits: 11 instructions, proved (exhaustive), lower bound 7
; It takes up to 3356 steps on the inputs tried, and the start took 4475; the bound below limits only the search for shorter ones.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 10, -1, 15, 2, 0, 9, 11, 8, -32768, 32767; all up to length 4
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
L1:
    ADD R6, R6, 1
    ADD R4, R4, -10
    JC L1
    ADD R0, R0, 10
    ADD R0, R4, R0
    SUB R4, R6, 1
    LOAD R6, [R2]
    JNZ L1
    WRITE 0, R0
    HLT
