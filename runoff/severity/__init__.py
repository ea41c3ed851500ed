"""Claims as-if, the large-claim threshold and loss distributions."""
