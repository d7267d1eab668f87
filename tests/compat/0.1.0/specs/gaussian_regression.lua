-- The paper's Gaussian example: the Bregman divergence of phi(t) = t^2 / 2 is half the sum of
-- squared residuals.
return problem {
  name = "gaussian_regression",
  objective = norm1(),
  constraint = gaussian(),
}
