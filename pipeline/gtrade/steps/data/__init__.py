"""Steps that generate, ingest and harmonise the world table and the firms."""
