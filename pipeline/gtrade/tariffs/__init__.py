"""Tariff schedules and trade elasticities, from files as they are published to a world table's sectors."""
