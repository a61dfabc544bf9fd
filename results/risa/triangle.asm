// Command: c8opt specs/risa/triangle.json --threads 1
// Start: nothing
// CPU seconds: 0.2
// triangle: 6 instructions (17 bytes), proved (exhaustive), optimal for the pool of constants
// No program has 5 instructions or fewer in this space:
//   instructions: all of risa
//   limits: no data tables, jumps only to the start of an instruction, only even addresses, from 2048 on (past the code), so no byte is moved alone and no code is changed
//   registers: 16; steps a run: 2000
//   constants: 1, 2, -1, 15, 0, 32767, 8, -32768; all up to length 2; all in straight-line code up to length 3
//   direct addresses: the pool's constants and the lowest cells
L1:
    movimm r1 1
    add r2 r0
    sub r0 r1
    jmpnz L1
    mov r0 r2
    halt
