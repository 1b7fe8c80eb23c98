"""Text to a faithful tree with spans."""
