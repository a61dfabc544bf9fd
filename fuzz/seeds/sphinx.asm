%format word 2
%format output signed
%section const
text: .asciiz "a\n"
limit: .word (3 + 4) * 2, 1w
%section state
count: .zero 1w
bytes: .fill 7, 3
%section code
top: add [count], [count], 1
  yield [count]
  j top
  hlt [count], {limit}
  flag done
