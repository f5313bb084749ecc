"""The sections of the Cut factor page."""
