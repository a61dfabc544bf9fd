// Found by: c8opt specs/risa/multiply.json
// multiply: 6 instructions (17 bytes), proved (exhaustive), optimal
// No program has 5 instructions or fewer in this space:
//   instructions: all of risa
//   limits: only even addresses, from 2048 on (past the code), so no byte is moved alone and no code is changed
//   registers: 16; steps a run: 2000
//   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 2; all in straight-line code up to length 3
//   direct addresses: the pool's constants and the lowest cells
    movimm r2 1
L1:
    add r3 r0
    sub r1 r2
    jmpnz L1
    mov r0 r3
    halt
