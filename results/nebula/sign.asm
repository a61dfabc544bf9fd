// Command: c8opt specs/nebula/sign.json --threads 1
// Start: nothing
// CPU seconds: 1.2
// sign: 5 instructions (68 bytes), proved (z3), optimal for the pool of constants
// No program has 4 instructions or fewer in this space:
//   instructions: all of nebula
//   limits: no floats, CALL, RET, ENTER or LEAVE, no computed jump, no data tables, jumps only to the start of an instruction, no literal as a destination, no ports but the stream, no operand with an offset, none of rip, rsp, rss, rsz and rflags, memory only through MOV and from address 2048 on
//   registers: 8; steps a run: 2000
//   constants: 1, -1, 31, 2, 0, 16, -2147483648, 2147483647; all up to length 2
//   direct addresses: the pool's constants and the lowest cells
    ADD rbx, rax, -2147483648
    DIV rax, rax, 2
    SUB rax, rax, rbx
    DIV rax, 2147483647, rax
    HALT
