// Command: c8opt specs/nebula/countdown.json --threads 1
// Start: nothing
// CPU seconds: 0.1
// countdown: 6 instructions (64 bytes), proved (exhaustive), optimal for the pool of constants
// No program has 5 instructions or fewer in this space:
//   instructions: all of nebula
//   limits: no floats, CALL, RET, ENTER or LEAVE, no computed jump, no data tables, jumps only to the start of an instruction, no literal as a destination, no ports but the stream, no operand with an offset, none of rip, rsp, rss, rsz and rflags, memory only through MOV and from address 2048 on
//   registers: 8; steps a run: 2000
//   constants: 1, -1, 31, 2, 0, 16, -2147483648, 2147483647; all up to length 3; all in straight-line code up to length 5
//   direct addresses: the pool's constants and the lowest cells
    IN 0, rax
L1:
    OUT 0, rax
    CMP rax, 1
    ADD rax, -1, rax
    JMPG L1
    HALT
