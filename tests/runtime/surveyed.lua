return problem {
  name = "surveyed",
  objective = norm1(),
  constraint = weighted(loss { value = function(v, b)
    return (v - b) ^ 2 / (2 * vector("variance"))
  end }, vector("w")),
  real = "float",
  rows = 3,
  cols = 3,
}
