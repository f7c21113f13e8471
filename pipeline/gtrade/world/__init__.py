"""World input-output tables: layouts, classifications and harmonisation."""
