"""The replication of Granular Comparative Advantage."""
