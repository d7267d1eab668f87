local k = param("k", 2)

return problem {
  name = "negative_binomial",
  objective = separable { value = function(x) return abs(x) ^ 1.5 + min(x, 0) ^ 2 end },
  constraint = bregman {
    phi = function(t) return t * log(t / (t + k)) + k * log(k / (t + k)) end,
    domain = { 0, inf },
  },
  intercept = true,
}
