"""Each table and figure whole, and the economics that only it needs."""
