-- Least squares for several responses, which depend on the same few combinations of the columns.
return problem {
  name = "reduced_rank_regression",
  objective = nuclear(),
  constraint = square(),
  intercept = true,
  multivariate = true,
}
