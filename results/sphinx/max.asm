; Command: c8opt specs/sphinx/max.json --threads 1
; Start: nothing
; CPU seconds: 0.1
; max: 6 instructions, proved (z3), optimal for the pool of constants
; No program has 5 instructions or fewer in this space:
;   instructions: all of sphinx
;   limits: two-byte state words that start at 0; no data tables, loads, stores, shifts, unsigned comparisons, computed jumps or division by 0; immediates from -32768 to 32767 only; each halt directly follows a j, and a program with jumps ends in a j of its own that keeps it from halting after `flag done`
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 3
%section const
x: .word 0
y: .word 0
%section code
    j L1
    hlt {x}, {y}
    yield {x}
L0:
    flag done
L1:
    yield {y}
    j L0
