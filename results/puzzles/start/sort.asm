; Model-written. Values are stored with an offset that makes them all nonzero, so an empty cell
; reads as smaller than any. One pass carries a value down the array and keeps the smaller at each
; cell. A pass that picks up an empty cell reads the next input; one that reaches the bottom holds
; the least value left, and writes it.
    READ R0, 0
load:
    LOAD R2, [R3]
    CMP R1, R2
    JC next
    STORE [R3], R1
    MOV R1, R2
    JNZ next
    READ R1, 0
    ADD R1, R1, 16385
pass:
    MOV R3, R0
next:
    SUB R3, R3, 1
    JNZ load
    SUB R1, R1, 16385
    WRITE 0, R1
    SUB R0, R0, 1
    LOAD R1, [R0]
    JNZ pass
    HLT
