; Model-written. A lies at addresses 7 to 4 and B at 3 to 0. The low bits of R0 count down through
; the four results and give the addresses; its high bits end the loop.
    MOV R0, 7
read:
    READ R1, 0
    STORE [R0], R1
    ADD R0, R0, -1
    JC read
entry:
    AND R1, R0, 6
    AND R2, R0, 1
    ADD R3, R1, 1
    ADD R4, R2, 2
    LOAD R1, [R1]
    LOAD R2, [R2]
    LOAD R3, [R3]
    LOAD R4, [R4]
    MUL R1, R1, R2
    MUL R3, R3, R4
    ADD R1, R1, R3
    WRITE 0, R1
    ADD R0, R0, -16385
    JC entry
    HLT
