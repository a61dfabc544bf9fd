// Command: c8opt specs/risa/negate.json --threads 1
// Start: nothing
// CPU seconds: 0.0
// negate: 3 instructions (7 bytes), proved (exhaustive), optimal
// No program has 2 instructions or fewer in this space:
//   instructions: all of risa
//   limits: no data tables, jumps only to the start of an instruction, only even addresses, from 2048 on (past the code), so no byte is moved alone and no code is changed
//   registers: 16; steps a run: 2000
//   constants: all
    sub r1 r0
    mov r0 r1
    halt
