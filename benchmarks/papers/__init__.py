"""The experiments of the published methods. docs/methods.md sets the figures side by side."""
