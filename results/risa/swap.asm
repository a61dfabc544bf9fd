// Found by: c8opt specs/risa/swap.json
// swap: 4 instructions (10 bytes), proved (z3), optimal
// No program has 3 instructions or fewer in this space:
//   instructions: all of risa
//   limits: only even addresses, from 2048 on (past the code), so no byte is moved alone and no code is changed
//   registers: 16; steps a run: 2000
//   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 2; all in straight-line code up to length 3
//   direct addresses: the pool's constants and the lowest cells
    mov r2 r0
    mov r0 r1
    mov r1 r2
    halt
