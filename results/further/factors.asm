; Command: c8opt improve results/further/factors.json --threads 1
; Start: reference
; CPU seconds: 57.8
; factors: 13 instructions, proved (exhaustive), lower bound 7
; It takes up to 6007 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 2047, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R3, 0
    ADD R5, R4, 1
L1:
    SUB R5, R5, -1
L2:
    MOD R0, R3, R5
    JNZ L1
L3:
    ADD R0, R0, 1
    SUB R3, R3, R5
    JNZ L3
    SHL R3, R0, R3
    WRITE 0, R5
    SHR R4, R0, 1
    JNZ L2
    HLT
