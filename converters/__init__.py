"""The adapter layer: commands and file-to-file pipelines."""

from wdm_algos.moved import keep_old_imports

keep_old_imports()
