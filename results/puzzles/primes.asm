; Command: c8opt improve specs/puzzles/primes.json --threads 1 --time 600 --target 12
; Start: reference
; CPU seconds: 0.5
; primes: 12 instructions, proved (exhaustive), lower bound 7
; It takes up to 33010 steps on the inputs tried, and the start took 33256; the bound below limits only the search for shorter ones.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 255, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 10
;   direct addresses: the pool's constants and the lowest cells
    READ R2, 0
L1:
    ADD R0, R0, 1
L2:
    SUB R5, R0, R1
    JNZ L3
    WRITE 0, R1
L3:
    MOD R5, R5, R0
    JN L1
    ADD R1, R1, 1
    ADD R2, R2, -1
    MOV R0, 2
    JC L2
    HLT
