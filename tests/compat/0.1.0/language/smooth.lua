return problem {
  name = "smooth",
  objective = separable { value = function(x) return -log(1 - x ^ 2 / 9) end, domain = { -3, 3 } },
  constraint = separable { value = function(r) return exp(r) - r - 1 + max(r, 0) ^ 3 end },
  intercept = true,
}
