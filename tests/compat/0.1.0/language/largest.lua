return problem {
  name = "largest",
  objective = sorted_norm1({ 4, 3, 2, 1 }) / 2,
  constraint = norminf() * param("gain", 3),
}
