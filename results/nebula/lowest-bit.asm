// Found by: c8opt specs/nebula/lowest-bit.json
// lowest-bit: 3 instructions (32 bytes), proved (z3), optimal
// No program has 2 instructions or fewer in this space:
//   instructions: all of nebula
//   limits: no floats, CALL, RET, ENTER or LEAVE, no computed jump, none of rip, rsp, rss, rsz and rflags, memory only through MOV and from address 2048 on
//   registers: 8; steps a run: 2000
//   constants: all
    NEG rbx, rax
    AND rax, rax, rbx
    HALT
