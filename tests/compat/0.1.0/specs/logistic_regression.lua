-- Labels b of 0 and 1, or shares between them, with log-odds A x + intercept. sigma bounds half
-- the deviance.
return problem {
  name = "logistic_regression",
  objective = norm1(),
  constraint = bernoulli(),
  intercept = true,
}
