"""Published methods that search until they are stopped."""
