"""The page Your own day: from files to a saved day."""
