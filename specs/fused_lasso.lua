-- Sparse regression on columns that have an order, such as wavelengths or places on a genome.
-- A larger fusion makes more neighbours equal. sigma bounds half the sum of squared residuals.
return problem {
  name = "fused_lasso",
  objective = norm1() + param("fusion", 1) * norm1():of(difference()),
  constraint = square(),
  intercept = true,
}
