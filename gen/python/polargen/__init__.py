"""Solvers that are generated from the gauge and perspective duals of their problems."""
