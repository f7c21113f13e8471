"""Steps of the advantage model."""
