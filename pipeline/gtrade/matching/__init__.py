"""Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018)."""
