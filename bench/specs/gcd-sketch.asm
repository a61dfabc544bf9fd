; The workload of the sketch engine's pruning rules, for specs/puzzles/gcd.json.
    READ R0, 0
next:
    READ R1, 0
euclid:
    MOD R2, R3, R1
    ? 2
    JNZ euclid
    ?
    JNZ next
    WRITE 0, R3
    HLT
