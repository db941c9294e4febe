"""Models stated in algebra, from Pyomo or a file: recognized, translated into ours, and solved."""
