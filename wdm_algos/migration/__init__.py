"""New lightpaths for the services that `--retire` has displaced.

Live traffic comes first: its working paths are planned, then its backups, and only then the rest of the input. Each
`stage` is an ordinary plan beside all that is lit, and what it finds is lit for the next.

`step_order` then orders the changes between any two plans, for a work order.
"""
