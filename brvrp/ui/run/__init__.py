"""The page Run: its settings, the run in progress and the list of runs."""
