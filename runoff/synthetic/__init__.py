"""A seeded synthetic book that knows its own future."""
