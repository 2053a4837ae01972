"""The folders of `wdm restore` and `wdm availability`."""
