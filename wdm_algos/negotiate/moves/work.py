"""What the kernels count for each of their steps, so that budgets can be stated in *work*.

Work is roughly in nanoseconds. Unlike the time, it is the same on every machine.
"""

PRICING_WORK = 30  # the costs of one hop, besides their vectors
VECTOR_WORK = 4  # one vector of costs
GROUP_WORK = 2  # one group that a backup hop may join
ARC_WORK = 16  # one arc in the search for a detour, besides its vectors
