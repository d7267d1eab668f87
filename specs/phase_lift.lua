-- A complex signal u from the intensities b_i = |<a_i, u>|^2. Solve it with --probes and --b. The
-- first column of the factor is u, up to a phase. Needs LAPACKE.
return problem {
  name = "phase_lift",
  complex = true,
  objective = psd_trace(),
  constraint = norm2(),
}
