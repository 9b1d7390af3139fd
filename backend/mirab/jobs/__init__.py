"""Running queued jobs."""
