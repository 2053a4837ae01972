"""The model and the algorithms. Nothing here reads a user's file or writes to the terminal."""

__version__ = "0.1.0"
