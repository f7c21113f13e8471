"""The replication of Trade and Domestic Production Networks."""
