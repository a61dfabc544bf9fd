# shellcheck shell=bash
# Bash completion for c8opt. Commands, flags and bundled specs come from the binary itself.
_c8opt() {
  local binary=$1 word=$2 previous=$3 command=search words='' files=yes commands typed
  commands=$("$binary" --help 2>/dev/null | awk '/^$/ { on = 0 } on { print $1 } /^Commands:/ { on = 1 }')
  for typed in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if grep -qxF -e "$typed" <<<"$commands"; then
      command=$typed
      break
    fi
  done
  local help
  help=$("$binary" "$command" --help 2>/dev/null)

  if [[ $previous == --isa ]]; then
    words=$(sed -nE '/^  --isa /{s/.*: //; s/,| or / /g; p}' <<<"$help") files=
  elif [[ $previous == --rules ]]; then
    words='isa judge' files=
  elif [[ $previous == -* && $help == *" $previous "[A-Z]* ]]; then
    [[ $help == *" $previous FILE"* ]] || files=
  elif [[ $word == -* ]]; then
    words=$(sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p' <<<"$help") files=
  else
    [[ $COMP_CWORD == 1 ]] && words=$commands
    if [[ $word == */* && $help == "Usage: c8opt $command SPEC "* ]]; then
      words+=" $("$binary" specs --quiet 2>/dev/null | cut -d ' ' -f 1)"
    fi
  fi
  mapfile -t COMPREPLY < <(
    compgen -W "$words" -- "$word"
    [[ -z $files ]] || compgen -f -- "$word"
  )
}
complete -o filenames -F _c8opt c8opt
