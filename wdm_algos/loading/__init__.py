"""The network loading problem: buy capacity in steps, and route whole units over it, at the least cost.

It knows no optics. A *commodity* is a number of like units, and a *column* is one way to carry one of them, with a
cost of its own and a load on some *resources*. Capacity for those is bought in `staircases`.

`annealing` is the method. It changes a few steps at a time (`step_moves`), lets the units settle among the columns of a
`pool` under a penalty for overload (`equilibrium`), and asks its caller for new columns at the resulting prices.
"""
