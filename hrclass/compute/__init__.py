"""Where work runs, and the cache that keeps it from running twice."""
