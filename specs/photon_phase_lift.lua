-- A complex signal u from counts b_i >= 0 of photons, whose means are |<a_i, u>|^2. Solve it with
-- --probes and --b. sigma bounds half the deviance, which for the true signal is about half the
-- number of counts. Needs LAPACKE.
return problem {
  name = "photon_phase_lift",
  complex = true,
  objective = psd_trace(),
  constraint = loss {
    value = function(mean, count) return mean - count + xlogy(count, count / mean) end,
    domain = { 0, inf },
  },
}
