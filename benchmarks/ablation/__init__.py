"""What each part of the solver earns, and how two checkouts compare. See docs/ablation.md."""
