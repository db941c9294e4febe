"""What an assignment's constraints give, beyond the two stages' own use of rows."""
