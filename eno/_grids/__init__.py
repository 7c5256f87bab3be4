"""The grids: what they share, the two kinds, and their files."""
