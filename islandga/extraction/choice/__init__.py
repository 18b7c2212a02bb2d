"""A stage that chooses its parameters: stepwise regression, with a new fit after each round."""
