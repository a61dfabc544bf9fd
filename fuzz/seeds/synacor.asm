start: in r0
  eq r1, r0, 'a'
  jt r1, done
  mult r2 r0 0x10
  mod r2 r2 7
  gt r3 r2 r0
  wmem cell, r2
  rmem r3, cell
  push r3
  call show
  jmp start
show: pop r4
  out r3
  ret
done: halt
cell: .word 0, 1
