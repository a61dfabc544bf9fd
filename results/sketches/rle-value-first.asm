; The record's loops. A run's value is written when the run begins, and its count when it ends.
        READ R0, 0
        READ R2, 0
run:    WRITE 0, R2
        ? 2
value:  ? 2
        SUB R0, R0, 1
        JZ end
        ? 2
        READ R2, 0
        ? 2
        JZ value ; any condition
end:    ?
        WRITE 0, ?
        ?
        JNZ run ; any condition
        HLT
