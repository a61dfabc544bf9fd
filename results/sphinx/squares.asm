; Command: c8opt specs/sphinx/squares.json --threads 1
; Start: nothing
; CPU seconds: 0.1
; squares: 4 instructions, proved (z3), optimal
; No program has 3 instructions or fewer in this space:
;   instructions: all of sphinx
;   limits: two-byte state words that start at 0; no data tables, loads, stores, shifts, unsigned comparisons, computed jumps or division by 0; immediates from -32768 to 32767 only; each halt directly follows a j, and a program with jumps ends in a j of its own that keeps it from halting after `flag done`
;   registers: 8; steps a run: 2000
;   constants: all
%section const
x: .word 0
y: .word 0
%section state
r0: .word 0
r1: .word 0
%section code
    add [r0], {x}, {y}
    sub [r1], {x}, {y}
    mul [r0], [r0], [r1]
    yield [r0]
