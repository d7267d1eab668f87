-- The lasso with a weight for each column. A weight of zero leaves its column unpenalised.
return problem {
  name = "weighted_lasso",
  objective = norm1(vector("weights")),
  constraint = square(),
  intercept = true,
}
