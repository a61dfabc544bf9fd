; A run's value and count are both written when it ends.
        READ R0, 0
        READ R2, 0
run:    ? 2
value:  ? 2
        SUB R0, R0, 1
        JZ end
        ?
        READ R2, 0
        ? 2
        JZ value ; any condition
end:    ?
        WRITE 0, ?
        WRITE 0, ?
        JNZ run ; any condition
        HLT
