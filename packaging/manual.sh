#!/bin/sh
# Prints the man page, made from the help of the binary BINARY so that the two cannot differ.
#   manual.sh BINARY
set -eu
binary=$1

# $1 is the macro for the help's headings; the text before the first is usage and description.
to_roff() {
  sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/^\./\\\&./' | awk -v heading="$1" '
    function end_example() { if (example) print ".fi"; example = 0 }
    sub(/^Usage: /, "") {
      if (heading == ".SH") print ".SH SYNOPSIS"
      print "\\fB" $0 "\\fR"
      if (heading == ".SH") print ".SH DESCRIPTION"
      next
    }
    /^(Commands|Options|Examples|Exit status|Environment):$/ {
      end_example()
      sub(/:$/, "")
      print (heading == ".SH" ? ".SH " toupper($0) : ".PP\n" $0 ":")
      listing = 1
      if ($0 == "Examples") { print ".nf"; example = 1 }
      next
    }
    /^$/ { blank = 1; next }
    listing && !example && match(substr($0, 3), /  +/) {
      print ".TP\n\\fB" substr($0, 3, RSTART - 1) "\\fR\n" substr($0, 2 + RSTART + RLENGTH)
      next
    }
    { if (blank && !listing) print ".PP"; blank = 0; print }
    END { end_example() }'
}

overview=$("$binary" --help)
echo ".TH C8OPT 1 \"\" \"$("$binary" --version)\" \"User Commands\""
printf '%s\n' '.SH NAME' 'c8opt \- find, prove and shorten programs for small machines'
printf '%s\n' "$overview" | to_roff .SH
for command in $(printf '%s\n' "$overview" | awk '/^$/ { on = 0 } on { print $1 } /^Commands:/ { on = 1 }'); do
  echo ".SH C8OPT $(echo "$command" | tr '[:lower:]' '[:upper:]')"
  "$binary" "$command" --help | to_roff .PP
done
cat <<'EOF'
.SH FILES
Under the prefix that c8opt was installed in:
.TP
.I include/c8opt.h
The header that lets a C compiler build a model.
.TP
.I share/c8opt/specs
The bundled specs.
.TP
.I share/c8opt/results
The shortest programs found so far.
.TP
.I share/c8opt/spec.schema.json
A JSON Schema of specs, for editors.
.TP
.I share/doc/c8opt
The manual; \fIdocs/specs.md\fR describes the spec format.
EOF
