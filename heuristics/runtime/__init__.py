"""What every method works with: a budget, the best answer so far, and threads."""
