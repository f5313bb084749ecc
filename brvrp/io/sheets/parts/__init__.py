"""Turns each table's records into the data of a scenario's parts."""
