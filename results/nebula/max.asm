// Command: c8opt specs/nebula/max.json --threads 1
// Start: nothing
// CPU seconds: 0.1
// max: 4 instructions (36 bytes), proved (z3), optimal for the pool of constants
// No program has 3 instructions or fewer in this space:
//   instructions: all of nebula
//   limits: no floats, CALL, RET, ENTER or LEAVE, no computed jump, no data tables, jumps only to the start of an instruction, no literal as a destination, no ports but the stream, no operand with an offset, none of rip, rsp, rss, rsz and rflags, memory only through MOV and from address 2048 on
//   registers: 8; steps a run: 2000
//   constants: 1, -1, 31, 2, 0, 16, -2147483648, 2147483647; all up to length 2
//   direct addresses: the pool's constants and the lowest cells
    CMP rax, rbx
    JMPG L1
    MOV rax, rbx
L1:
    HALT
