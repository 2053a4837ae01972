"""The whole cost of a plan: its transceivers, and where the network has prices, its line and its converters too."""
