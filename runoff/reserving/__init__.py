"""Reserving methods: a triangle in, expected future payments out."""
