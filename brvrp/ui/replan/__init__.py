"""The page Replan."""
