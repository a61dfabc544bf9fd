; Command: c8opt solve specs/puzzles/primes.c --rules judge
; Start: model
; CPU seconds: 118.3
; primes: 12 instructions, proved (induction), lower bound 8
; It takes up to 17486 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 255, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    ADD R3, R3, 1
    AND R0, R3, 1
L2:
    ADD R0, R0, 2
    SUB R5, R0, R3
    JNZ L3
    WRITE 0, R0
L3:
    MOD R1, R5, R0
    JN L2
    ADD R2, R2, -1
    JNZ L1
    HLT
