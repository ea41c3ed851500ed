"""The close as a whole: its plan, its steps in order, and its publication."""
