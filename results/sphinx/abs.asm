; Command: c8opt specs/sphinx/abs.json --threads 1
; Start: nothing
; CPU seconds: 0.2
; abs: 4 instructions, proved (exhaustive), optimal
; No program has 3 instructions or fewer in this space:
;   instructions: all of sphinx
;   limits: two-byte state words that start at 0; no data tables, loads, stores, shifts, unsigned comparisons, computed jumps or division by 0; immediates from -32768 to 32767 only; each halt directly follows a j, and a program with jumps ends in a j of its own that keeps it from halting after `flag done`
;   registers: 8; steps a run: 2000
;   constants: all
%section const
x: .word 0
%section state
r0: .word 0
%section code
    div [r0], {x}, 32767
    or [r0], [r0], 1
    mul [r0], {x}, [r0]
    yield [r0]
