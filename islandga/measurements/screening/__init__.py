"""Finding the points and devices that would spoil a fit, without fitting a model."""
