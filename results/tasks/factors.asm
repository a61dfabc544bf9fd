; Command: c8opt solve specs/tasks/factors.json --threads 1 --time 12
; Start: model
; CPU seconds: 11.5
; factors: 13 instructions, proved (exhaustive), lower bound 7
; It takes up to 6011 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 2047, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
L1:
    XOR R2, R5, 1
    SUB R6, R5, R4
L2:
    SUB R2, R2, -1
    MOD R4, R6, R2
    JN L2
    WRITE 0, R2
L3:
    ADD R4, R4, 1
    ADD R6, R2, R6
    JNZ L3
    XOR R3, R4, 1
    JNZ L1
    HLT
