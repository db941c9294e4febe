"""What depends on at most two items, as a table over their sites."""
