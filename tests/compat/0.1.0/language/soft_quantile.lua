return problem {
  name = "soft_quantile",
  objective = nonnegative(huber(0.5)),
  constraint = quantile_huber(param("tau"), 0.5),
  intercept = true,
}
