"""The store of runs and saved days, and the background jobs that fill it."""
