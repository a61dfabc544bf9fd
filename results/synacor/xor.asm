# Command: c8opt specs/synacor/xor.json --threads 1
# Start: nothing
# CPU seconds: 0.2
# xor: 4 instructions (30 bytes), proved (z3), optimal for the pool of constants
# No program has 3 instructions or fewer in this space:
#   instructions: all of synacor
#   limits: no call or ret, no computed jump, no data tables, jumps only to the start of an instruction, no address below 2048 (where the code lies), at most 64 values on the stack
#   registers: 8; steps a run: 2000
#   constants: 1, 32767, 14, 2, 0, 7, 16384, 16383; all in straight-line code up to length 2
#   direct addresses: the pool's constants and the lowest cells
    and r2, r0, r1
    or r0, r0, r1
    not r1, r2
    and r0, r0, r1
