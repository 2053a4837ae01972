"""Writing and reading files so that a crash, a kill or a second writer leaves the earlier ones whole."""
