"""Price indices, curves and reserves under explicit inflation."""
