; Command: c8opt solve specs/tasks/factors.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.7
; factors: 13 instructions, proved (exhaustive), lower bound 7
; It takes up to 6005 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 2047, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R5, 0
L1:
    OR R3, R1, 1
L2:
    ADD R3, R3, 1
    MOD R2, R5, R3
    JNZ L2
    SUB R0, R3, R5
    ADD R5, R2, 1
L3:
    ADD R5, R5, 1
    ADD R0, R0, R3
    JN L3
    WRITE 0, R3
    JC L1
    HLT
