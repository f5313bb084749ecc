"""An experiment's results in words, tables and charts, for the terminal, the page and notebooks."""
