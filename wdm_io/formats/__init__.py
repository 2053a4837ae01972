"""From bytes to a `Document` or a `Table`, and back. Nothing here knows a network or a plan."""
