; Command: c8opt improve specs/puzzles/gcd.json --threads 1 --time 300 --target 10
; Start: reference
; CPU seconds: 16.9
; gcd: 10 instructions, proved (induction), lower bound 7
; It takes up to 243 steps on the inputs tried.
; No program has 6 instructions or fewer in this space:
;   instructions: all of cosmo8 (judge rules)
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 32767, 8, -32768; all up to length 4; all in straight-line code up to length 9
;   direct addresses: the pool's constants and the lowest cells
    READ R5, 0
L1:
    READ R1, 0
L2:
    MOD R2, R4, R1
    ADD R4, R0, R1
    ADD R1, R2, R0
    JNZ L2
    SUB R5, R5, 1
    JNZ L1
    WRITE 0, R4
    HLT
