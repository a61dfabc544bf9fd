; Model-written.
; The values go on the stack, above a -1. R2 is the greatest so far with its sign flipped, so one
; comparison tells a leader (N), a lesser value (C) and the -1 (neither) apart.
    MOV R0, -1
    READ R1, 0
take:
    PUSH R0
    READ R0, 0
    SUB R1, R1, 1
    JNZ take
leader:
    ADD R2, R0, -32768
    WRITE 0, R0
next:
    POP R0
    CMP R0, R2
    JN leader
    JC next
    HLT
