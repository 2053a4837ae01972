"""The compile decorators, vectors, and the steps on graphs and shared channels that several searches use."""
