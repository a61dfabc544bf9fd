#!/bin/sh
# Runs a command on ranks of this machine alone: shared memory between them, and loopback for their
# launcher. Usage: tests/support/ranks.sh COUNT COMMAND...
# RANKS_INPUT may name a file for standard input.
exec "${MPIRUN:-mpirun}" --allow-run-as-root --oversubscribe --bind-to none \
  --mca pml ob1 --mca btl self,vader --mca btl_vader_single_copy_mechanism none \
  --mca oob_tcp_if_include lo -n "$@" <"${RANKS_INPUT:-/dev/null}"
