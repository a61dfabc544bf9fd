# Command: c8opt specs/synacor/upper.json --threads 1
# Start: nothing
# CPU seconds: 0.0
# upper: 3 instructions (16 bytes), proved (exhaustive), optimal
# No program has 2 instructions or fewer in this space:
#   instructions: all of synacor
#   limits: no call or ret, no computed jump, no data tables, jumps only to the start of an instruction, no address below 2048 (where the code lies), at most 64 values on the stack
#   registers: 8; steps a run: 2000
#   constants: all
    in r0
    add r0, r0, 32736
    out r0
