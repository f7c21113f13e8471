"""The replication of Firms, Destinations, and Aggregate Fluctuations."""
