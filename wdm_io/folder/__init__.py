"""The plan folder: its tables and summary, and how it is written, loaded and checked."""
