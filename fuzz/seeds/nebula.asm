int table 1, 2
float half 0.5
char word "hi"
.start main
.section main {
  IN rax, 0
  MOV rbx, [table]
  PUSH rbx
  POP rcx
  CMP rax, 3
  JMPE done
  MOV rdx, 1.5
done:
  HALT
}
