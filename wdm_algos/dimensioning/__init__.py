"""What the network needs before services can be planned on it: converter sites, fibers, and advice on further ones.

- `sites` tries sets of nodes, and makes a whole plan for each.
- `fibers` is the engine's outer loop. Its steps, `fewest_fibers` or `cheapest_fibers`, work on `fiber_trials`.
- `advice` says where a further fiber would carry what is blocked.
"""
