"""Random Pyomo models against an oracle that knows only what their author wrote."""
