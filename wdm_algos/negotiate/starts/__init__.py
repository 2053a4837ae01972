"""First plans that negotiated prices would be slow to find.

- `belief_start` places single wavelengths by belief propagation (`beliefs`), on `candidates` from load `balancing`.
- `reinforced_start` does that for large plans, by beliefs that know converters (`chain_beliefs`).
- `group_start` gives shared backups on fixed routes their groups and wavelengths, by `group_beliefs`.
- `packing` places blocks of several slots by repeated `skyline` packing.
- `partitioning` gives each width of block its own part of the spectrum.
"""
