"""Published methods that build one schedule."""
