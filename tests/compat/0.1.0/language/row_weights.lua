return problem {
  name = "row_weights",
  objective = norm2(),
  constraint = norm1(vector("weights")),
  real = "float",
}
