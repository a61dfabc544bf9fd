; Model-written; a search outside c8opt chose 50 and 4240. R7 counts the eight reads, and goes on from
; 8 to 11 for the four outputs. R7 - 8 is A's address, which flips between a row's two cells. B's address
; follows 4240 mod R6: 58, 6, 4, 0 or 59, 51, 7, 5, 0. The high cells hold zero, so their rounds only
; bring A's address into step. 360 mod R7 clears the sum for 8, 9 and 10, and ends the program at 11.
read:
    READ R2, 0
    STORE [R7], R2
output:
    ADD R7, R7, 1
    SUB R5, R7, 8
    JN read
    OR R6, R7, 50
term:
    LOAD R2, [R5]
    LOAD R4, [R6]
    MUL R2, R2, R4
    ADD R0, R0, R2
    XOR R5, R5, 1
    MOD R6, 4240, R6
    JNZ term
    WRITE 0, R0
    MOD R0, 360, R7
    JZ output
    HLT
