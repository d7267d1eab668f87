-- A curve through evenly spaced samples b, with A the identity. It is piecewise linear, and the
-- objective is its total change of slope. difference(1) would give steps, and difference(3)
-- parabolas. sigma bounds half the sum of squared residuals.
return problem {
  name = "trend_filtering",
  objective = norm1():of(difference(2)),
  constraint = square(),
}
