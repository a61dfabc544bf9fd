// Found by: c8opt specs/nebula/max.json
// max: 4 instructions (36 bytes), proved (z3), optimal
// No program has 3 instructions or fewer in this space:
//   instructions: all of nebula
//   limits: no floats, CALL, RET, ENTER or LEAVE, no computed jump, none of rip, rsp, rss, rsz and rflags, memory only through MOV and from address 2048 on
//   registers: 8; steps a run: 2000
//   constants: 1, -1, 31, 2, 0, 16, -2147483648, 2147483647; all up to length 2
//   direct addresses: the pool's constants and the lowest cells
    CMP rax, rbx
    JMPG L1
    MOV rax, rbx
L1:
    HALT
