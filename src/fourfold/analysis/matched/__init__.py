"""Pairs and larger matched sets."""
