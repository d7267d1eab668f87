-- SLOPE: the largest coefficient gets the first weight, and so on. The weights must not increase.
return problem {
  name = "slope",
  objective = sorted_norm1(vector("weights")),
  constraint = square(),
  intercept = true,
}
