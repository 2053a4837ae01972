"""What the line costs: price lists, WDM systems, SNDlib's modules, and how they get into the links of a task."""
