"""Placing items on sites, from tables of flows and of distances."""
