-- Counts b >= 0 with means exposure * exp(A x + intercept): events over unequal times, areas or
-- populations. Set log_exposure to the logarithms of those. sigma bounds half the deviance.
return problem {
  name = "poisson_exposure",
  objective = norm1(),
  constraint = poisson(),
  offset = vector("log_exposure"),
  intercept = true,
}
