"""What advances a problem with a scheme, on threads and ranks, and holds the result."""
