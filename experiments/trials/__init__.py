"""One run of one method, ours or a user's, in a process of its own, and the verdict on it."""
