"""GraphML, yEd's among it."""
