"""The compiled iteration over the services, and the state that it works on.

- An `auction` says which services bid for which channels. `first_state` turns it into flat arrays, and a `negotiation`
  holds those for Python.
- `sweep` is the kernel. In a `visit` each service (`lightpaths`) leaves the `board`, and finds wavelengths (`colour`)
  and perhaps another route (`detour`). `regroup` moves a whole group of shared backups.
- With a reach or limits at nodes (`sites`), `segments` and `reach_detour` take the place of `colour` and `detour`.
"""
