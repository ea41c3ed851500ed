"""Treaties, their prices and the choice of a programme."""
