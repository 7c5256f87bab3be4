"""What is to be solved: equations, boundaries, terms and the problem that joins them."""
