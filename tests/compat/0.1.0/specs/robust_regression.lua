-- Sparse regression that outliers do not pull far. Residuals larger than delta, which is in the
-- units of b, count linearly.
return problem {
  name = "robust_regression",
  objective = norm1(),
  constraint = huber(param("delta", 1)),
  intercept = true,
}
