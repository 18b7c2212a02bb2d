"""A stage as the search sees it: a cost on the unit cube."""
