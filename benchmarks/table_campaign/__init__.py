"""Looks for misread tables: clean ones get people's habits, and must be read as they were."""
