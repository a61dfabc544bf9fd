  movimm r1, 10
again:
  add r0, r1
  store 200, r0
  load r2, 200
  cmp r2, r1
  jmpz again
  halt
  .byte 1, 2
