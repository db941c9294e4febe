"""LP, MPS and QPLIB files: the formats of MIP solvers, and their solutions."""
