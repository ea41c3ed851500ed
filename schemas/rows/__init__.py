"""The pandera contracts that rows must meet on their way into the warehouse."""
