"""The polargen module solves in double, as `polargen solve` does."""

import ctypes

import numpy as np

Real = np.float64
c_real = ctypes.c_double
DEFAULT_TOL = 1e-6
