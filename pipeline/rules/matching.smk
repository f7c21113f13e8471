"""Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018)."""


exhibit_rules("matching")
