"""Whole runs and studies, and what passes their results to the files and the plots."""
