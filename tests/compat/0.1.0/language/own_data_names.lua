-- Params and vectors may have the names of the data, except in a Python package.
return problem {
  name = "loss",
  objective = param("A", 2) * group_norm(vector("matrix")),
  constraint = (param("sigma", 0.5) + param("b", 1)) * norm1(vector("offset")),
}
