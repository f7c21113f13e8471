"""Whether inputs make sense. Each check takes plain numbers or frames, and warns or stops."""
