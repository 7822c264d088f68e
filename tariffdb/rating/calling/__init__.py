"""Usage: which plan an order names, and what its calls cost."""
