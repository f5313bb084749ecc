"""The panels of the page Plan."""
