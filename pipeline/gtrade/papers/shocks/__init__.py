"""The replication of Foreign Shocks as Granular Fluctuations."""
