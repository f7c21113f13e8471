"""Reading any tabular file, and writing artefacts atomically with their provenance."""
