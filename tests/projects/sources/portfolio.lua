return problem {
  name = "portfolio",
  objective = norm1(),
  constraint = square(),
  subject_to = { equal(matrix("sums"), 1), within { norminf(), sigma = param("cap", 10) } },
}
