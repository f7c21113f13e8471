"""What spans the papers."""
