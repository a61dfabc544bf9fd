; Command: c8opt solve specs/tasks/coin-sums.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.4
; coin-sums: 13 instructions, proved (exhaustive), lower bound 7
; It takes up to 13 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 25, 10, 5, -1, 15, 2, 0, 4, 3, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 7
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
    MOD R4, R2, 25
    SUB R0, R2, R4
    MOD R5, R4, 5
    SUB R4, R4, R5
    MUL R2, R0, 23593
    WRITE 0, R2
    SHR R0, R4, 3
    AND R4, R4, 1
    WRITE 0, R0
    WRITE 0, R4
    WRITE 0, R5
    HLT
