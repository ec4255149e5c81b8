"""Curves: their values, their files and the jobs on them."""
