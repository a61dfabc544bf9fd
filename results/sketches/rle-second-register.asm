; Later values are read into another register than the first, and a run's value must get there.
        READ R0, 0
        READ R1, 0
run:    ? 2
        WRITE 0, ?
value:  ? 2
        SUB R0, R0, 1
        JZ end
        READ R2, 0
        ? 2
        JZ value ; any condition
end:    ?
        WRITE 0, ?
        ? 2
        JNZ run ; any condition
        HLT
