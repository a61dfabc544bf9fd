; Wrong, and model-written: JC compares without sign, so a negative value counts as large.
next:
    READ R0, 0
    CMP R0, 0
    JZ done
    CMP R1, R0
    JC rise
    JMP keep
rise:
    ADD R2, R2, 1
keep:
    MOV R1, R0
    JMP next
done:
    WRITE 0, R2
    HLT
