"""Production networks: firms and their sales to each other."""
