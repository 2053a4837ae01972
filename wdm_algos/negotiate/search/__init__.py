"""What steers a run: the two searches, their schedules and their budgets.

- `engine_run` is one run: it builds a start, lets a `team` of searches improve it, and ends with `polish`.
- `converter_search` and `wavelength_search` are those searches. Each steers a `Negotiation` by a `schedule`.
- `restart` gives a search a new start by belief propagation, and `parts` spreads one sweep over several cores.
- `group_restart` does what `restart` does for plans with shared backups.
- `reinforced_search` takes the place of `converter_search` on large plans.
- `effort` has the budgets.
"""
