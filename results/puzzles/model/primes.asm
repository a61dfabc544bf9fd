; Command: c8opt solve specs/puzzles/primes.c --rules judge
; Start: model
; CPU seconds: 117.1
; primes: 12 instructions, proved (induction), lower bound 8
; It takes up to 17486 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 7 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 255, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 11
;   direct addresses: the pool's constants and the lowest cells
    READ R4, 0
L1:
    SUB R2, R2, -1
    AND R5, R2, 1
L2:
    ADD R5, R5, 2
    SUB R1, R5, R2
    JNZ L3
    WRITE 0, R5
L3:
    MOD R0, R1, R5
    JN L2
    XOR R5, R4, R2
    JNZ L1
    HLT
