"""What lets a search for one objective work on two."""
