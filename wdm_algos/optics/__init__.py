"""The physical layer: signal quality, and the catalogues that are built in."""
