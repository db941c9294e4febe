"""Ranking items for the fewest upsets, from results, a table of wins, or ballots."""
