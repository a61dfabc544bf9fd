; Command: c8opt improve specs/puzzles/primes.json --threads 1 --time 600 --target 12
; Start: reference
; CPU seconds: 0.5
; primes: 12 instructions, proved (exhaustive), lower bound 6
; No program has 5 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, 2, -1, 15, 0, 255, 8, -32768, 32767
;   direct addresses: the pool's constants and the lowest cells
    READ R1, 0
L1:
    SUB R6, R6, -1
    MOV R2, 1
L2:
    ADD R2, R2, 1
    SUB R3, R2, R6
    JNZ L3
    WRITE 0, R2
L3:
    MOD R4, R3, R2
    JN L2
    SUB R3, R6, R1
    JC L1
    HLT
