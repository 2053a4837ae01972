"""The sample that `wdm demo` plans. `python -m sample_data` writes its files again."""
