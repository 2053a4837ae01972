"""The adapter layer: commands and file-to-file pipelines."""
