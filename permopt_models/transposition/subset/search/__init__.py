"""Stage 1 for a subset with a free count or with short rows. See docs/how-it-works/search.md."""
