"""A dual simplex method for variables that all have two finite limits.

Every basis is then dual feasible, once each other variable is at the limit that its reduced cost
asks for. So a tree needs to store no basis, and its nodes may come in any order.
"""
