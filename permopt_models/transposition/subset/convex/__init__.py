"""The bound from convexity: tangents, after the squares have been traded for linear terms."""
