"""A network or a plan with attributes, positions and styles, as Gephi, yEd and NetworkX take it."""
