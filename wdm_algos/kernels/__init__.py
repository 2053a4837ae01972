"""The steps on graphs, reach, sharing and channels that several searches use."""
