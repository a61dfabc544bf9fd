; One read serves all values. A branch skips the count before the first run, and a third write ends the last.
        READ R0, 0
value:  ? 2
        READ R2, 0
        ? 2
        JZ same ; any condition
        ? 2
        JZ first ; any condition
        ?
        WRITE 0, ?
first:  ? 2
        WRITE 0, R2
same:   ? 2
        SUB R0, R0, 1
        JNZ value
        WRITE 0, ?
        HLT
