"""The extraction: the one part that joins measurements, models and the search. Internal."""
