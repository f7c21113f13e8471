"""Generators of synthetic inputs, in the formats that users bring."""
