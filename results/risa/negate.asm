// Found by: c8opt specs/risa/negate.json
// negate: 3 instructions (7 bytes), proved (exhaustive), optimal
// No program has 2 instructions or fewer in this space:
//   instructions: all of risa
//   limits: only even addresses, from 2048 on (past the code), so no byte is moved alone and no code is changed
//   registers: 16; steps a run: 2000
//   constants: all
    sub r1 r0
    mov r0 r1
    halt
