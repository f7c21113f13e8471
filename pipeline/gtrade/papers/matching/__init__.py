"""The replication of Firm-to-Firm Trade."""
