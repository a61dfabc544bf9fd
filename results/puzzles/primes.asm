; Command: c8opt improve specs/puzzles/primes.json results/puzzles/start/primes.asm --threads 1 --time 20
; Start: model-written program
; CPU seconds: 9.8
; primes: 11 instructions, proved (exhaustive), lower bound 7
; It takes up to 70936 steps on the inputs tried; the bound below limits only the search for shorter ones.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 255, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R0, 0
L1:
    ADD R1, R1, 1
L2:
    XOR R3, R2, -2
    SUB R2, R2, 1
    JNZ L3
    WRITE 0, R1
L3:
    MOD R4, R1, R3
    JNZ L2
    MOD R2, R1, R0
    JNZ L1
    HLT
