"""The spans of links, from tables, attributes and the lines of a GNPy topology."""
