; The record's loops with nothing counted down, so one line might count both the values and the run.
        READ R0, 0
        READ R2, 0
run:    WRITE 0, R2
        ?
value:  ? 2
        JZ end
        ?
        READ R2, 0
        ?
        JZ value
end:    WRITE 0, ?
        JNZ run
        HLT
