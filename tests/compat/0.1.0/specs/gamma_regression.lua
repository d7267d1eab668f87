-- A family that the catalogue lacks, from its phi alone: b > 0 with means -1 / (A x + intercept).
return problem {
  name = "gamma_regression",
  objective = norm1(),
  constraint = bregman { phi = function(t) return -log(t) end, domain = { 0, inf } },
  intercept = true,
}
