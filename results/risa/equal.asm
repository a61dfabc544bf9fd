// Command: c8opt specs/risa/equal.json --threads 1
// Start: nothing
// CPU seconds: 0.1
// equal: 5 instructions (14 bytes), proved (z3), optimal for the pool of constants
// No program has 4 instructions or fewer in this space:
//   instructions: all of risa
//   limits: no data tables, jumps only to the start of an instruction, only even addresses, from 2048 on (past the code), so no byte is moved alone and no code is changed
//   registers: 16; steps a run: 2000
//   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 2; all in straight-line code up to length 3
//   direct addresses: the pool's constants and the lowest cells
    cmp r0 r1
    jmpnz L1
    movimm r2 1
L1:
    mov r0 r2
    halt
