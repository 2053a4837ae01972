"""A plan in the formats of other tools. `formats` names them all."""
