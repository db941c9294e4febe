"""A tree on the linear relaxation, for any form whose objective is linear in its cells."""
