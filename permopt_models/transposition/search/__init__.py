"""Stage 1, as far as it is the same for every form. See docs/how-it-works/search.md."""
