"""Steps of the network model."""
