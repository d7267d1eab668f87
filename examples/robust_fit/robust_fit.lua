-- A sparse x whose residuals are small, apart from a few outliers.
local delta = param("delta", 1.0)

return problem {
  name = "robust_fit",
  objective = norm1(),
  constraint = huber(delta),
}
