-- Sparse linear regression. sigma bounds half the sum of squared residuals, so the reported
-- penalty weight is the lasso's.
return problem {
  name = "lasso",
  objective = norm1(),
  constraint = square(),
  intercept = true,
}
