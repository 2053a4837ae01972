"""GNPy as the line model: from its files, through a process of its own, to the figures of each link."""
