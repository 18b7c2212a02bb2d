"""The default search against general optimisers, and against itself with a part taken out."""
