-- Counts b >= 0 with means exp(A x + intercept). sigma bounds half the deviance.
return problem {
  name = "poisson_regression",
  objective = norm1(),
  constraint = poisson(),
  intercept = true,
}
