"""Steps of the matching model."""
