// Command: c8opt specs/nebula/lowest-bit.json --threads 1
// Start: nothing
// CPU seconds: 0.0
// lowest-bit: 3 instructions (32 bytes), proved (z3), optimal
// No program has 2 instructions or fewer in this space:
//   instructions: all of nebula
//   limits: no floats, CALL, RET, ENTER or LEAVE, no computed jump, no data tables, jumps only to the start of an instruction, no literal as a destination, no ports but the stream, no operand with an offset, none of rip, rsp, rss, rsz and rflags, memory only through MOV and from address 2048 on
//   registers: 8; steps a run: 2000
//   constants: all
    NEG rbx, rax
    AND rax, rax, rbx
    HALT
