"""Steady states, by Newton's method in pseudo-time."""
