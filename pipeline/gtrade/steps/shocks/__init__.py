"""Steps of the shocks model."""
