-- Sparse regression of a quantile: about a share tau of the observations lie below the fit.
return problem {
  name = "quantile_regression",
  objective = norm1(),
  constraint = quantile(param("tau", 0.5)),
  intercept = true,
}
