"""The world table and the firms that several papers share."""
