"""The exit statuses. A command that does not end with 0 raises `typer.Exit` with one of these."""

FAULT = 1
BAD_INPUT = 2
INCOMPLETE = 3
INTERRUPTED = 130
