; Command: c8opt specs/sphinx/count.json --threads 1
; Start: nothing
; CPU seconds: 0.0
; count: 6 instructions, proved (exhaustive), optimal for the pool of constants
; No program has 5 instructions or fewer in this space:
;   instructions: all of sphinx
;   limits: two-byte state words that start at 0; no data tables, loads, stores, shifts, unsigned comparisons, computed jumps or division by 0; immediates from -32768 to 32767 only; each halt directly follows a j, and a program with jumps ends in a j of its own that keeps it from halting after `flag done`
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 8, -32768, 32767; all up to length 4; all in straight-line code up to length 5
%section const
n: .word 0
%section state
r0: .word 0
%section code
L1:
    add [r0], 1, [r0]
    yield [r0]
    j L1
    hne [r0], {n}
    flag done
L0:
    j L0
