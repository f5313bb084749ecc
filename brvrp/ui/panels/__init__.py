"""Parts of pages that stand alone."""
