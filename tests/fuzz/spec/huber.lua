return problem {
  name = "a",
  objective = 2 * nonnegative(norm1(vector("w"))),
  constraint = huber(param("d", 1) / 2),
  intercept = true,
}
