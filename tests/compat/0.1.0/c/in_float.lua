return problem {
  name = "fit",
  objective = norm1(vector("weights")),
  constraint = param("gain") * huber(param("delta", 1.5)),
  intercept = true,
  real = "float",
  rows = 6,
  cols = 3,
}
