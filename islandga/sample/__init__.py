"""A sample extraction: simulated curves of an invented process, and their recipe. Internal."""
