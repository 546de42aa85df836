"""Small weighted sets of points that stand in for a stream in an optimisation."""
