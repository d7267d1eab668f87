return problem {
  name = "a",
  real = "float",
  rows = 3,
  cols = 4,
  objective = separable { value = function(r) return sqrt(1 + r ^ 2) - 1 + max(r, 0) ^ 3 end },
  constraint = separable { value = function(r) return log(1 + exp(-r)) + abs(r) ^ 2.5 end },
}
