"""Steps of the volatility model."""
