"""The traversal for any objective: listing, and the semidefinite bound with triangles."""
