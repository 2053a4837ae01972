"""From a table or demands to single services."""
