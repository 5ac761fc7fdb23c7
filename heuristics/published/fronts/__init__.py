"""Published methods for two objectives."""
