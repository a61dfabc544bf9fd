; Command: c8opt solve specs/tasks/coin-sums.json --threads 1 --time 12
; Start: model
; CPU seconds: 6.2
; coin-sums: 13 instructions, proved (exhaustive), lower bound 7
; It takes up to 13 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 25, 10, 5, -1, 15, 2, 0, 4, 3, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 8
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
    MOD R1, R3, 5
    SUB R4, R3, R1
    MOD R0, R4, 25
    MUL R7, R3, 41
    SHR R5, R7, 10
    SHR R2, R0, 3
    WRITE 0, R5
    AND R0, R0, 1
    WRITE 0, R2
    WRITE 0, R0
    WRITE 0, R1
    HLT
