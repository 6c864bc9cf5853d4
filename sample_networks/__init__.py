"""Small networks to start from, and generators for more."""
