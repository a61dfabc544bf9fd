; Command: c8opt improve specs/bits/p25.json results/bits/start/p25.asm --time 1200 --target 12
; Start: model-written program
; CPU seconds: 48.6
; p25: 12 instructions, proved (exhaustive), lower bound 0
; Right under isa rules only, not under judge rules.
; It takes up to 147 steps on the inputs tried.
    READ R0, 0
    READ R1, 0
L1:
    AND R2, R1, 1
    MUL R2, R2, R0
    AND R3, R4, R2
    XOR R2, R4, R2
    SHR R2, R2, 1
    ADD R4, R3, R2
    SHR R1, R1, 1
    ADD R5, R5, 4096
    JNZ L1
    WRITE 0, R4
