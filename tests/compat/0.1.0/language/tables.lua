-- Weights and labels that the spec itself holds.
return problem {
  name = "tables",
  objective = norm1({ 1, 0, 2, param("last", 0.5) }),
  constraint = group_norm({ 1, 1, 1, 2, 2, 2, 5, 5, 5, -3, -3, -3 }),
  intercept = false,
  real = "double",
  rows = 12,
  cols = 4,
}
