"""Catalogues of transceiver modes: by name, from a table, or from GNPy's library."""
