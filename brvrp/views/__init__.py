"""Maps, charts and tables of a plan, for notebooks and the dashboard alike."""
