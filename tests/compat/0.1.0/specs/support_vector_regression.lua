-- Residuals up to epsilon are free, and the rest count linearly.
return problem {
  name = "support_vector_regression",
  objective = square(),
  constraint = vapnik(param("epsilon", 0.1)),
  intercept = true,
}
