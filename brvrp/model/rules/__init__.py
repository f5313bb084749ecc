"""The rules that a plan never breaks, a file a rule. Each has a `violations(walk)` that the checker calls."""
