; Found by: c8opt specs/sphinx/abs.json
; abs: 5 instructions, proved (exhaustive), optimal
; No program has 4 instructions or fewer in this space:
;   instructions: all of sphinx
;   limits: two-byte state words that start at 0; no loads, stores or division by 0; each halt directly follows a j, and a program with jumps ends in a j of its own that keeps it from halting after `flag done`
;   registers: 8; steps a run: 2000
;   constants: 1, -1, 15, 2, 0, 32767, 8, -32768; all up to length 3
%section const
x: .word 0
%section state
r0: .word 0
%section code
    div [r0], {x}, 32767
    sub [r0], 32767, [r0]
    div [r0], 32767, [r0]
    mul [r0], {x}, [r0]
    yield [r0]
