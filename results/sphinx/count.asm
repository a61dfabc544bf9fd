; Found by: c8opt specs/sphinx/count.json
; count: 6 instructions, proved (exhaustive), optimal
; No program has 5 instructions or fewer in this space:
;   instructions: all of sphinx
;   limits: two-byte state words that start at 0; no loads, stores or division by 0; each halt directly follows a j, and a program with jumps ends in a j of its own that keeps it from halting after `flag done`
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
