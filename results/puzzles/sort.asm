; Command: c8opt improve specs/puzzles/sort.json results/puzzles/start/sort.asm --threads 1 --time 420 --seed 7
; Start: model-written program
; CPU seconds: 420.0
; sort: 17 instructions, proved (induction), lower bound 0
; It takes up to 14494 steps on the inputs tried; the bound below limits only the search for shorter ones.
    READ R7, 0
L1:
    SUB R6, R0, 16386
    STORE [R1], R3
L2:
    SUB R3, R6, -16386
    JNZ L4
    READ R6, 0
L3:
    AND R1, R7, R7
L4:
    LOAD R0, [R1]
    SUB R5, R0, R3
    JC L1
    ADD R1, R1, -1
    JNZ L2
    WRITE 0, R6
    ADD R3, R2, -257
    ADD R7, R7, -1
    JNZ L3
    HLT
