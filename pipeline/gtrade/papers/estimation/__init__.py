"""The rules and steps that estimate any paper's model by moments."""
