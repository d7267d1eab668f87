return problem {
  name = "several",
  objective = max(norm1(), 2 * quantile(0.3)) + total_variation(param("rows"), 3):of(matrix("C")),
  constraint = huber(1):of(difference(2)) + poisson(),
  subject_to = {
    within { norminf(), b = vector("centre"), sigma = param("radius", 2) },
    equal(difference(), 1),
    bounds(vector("lo"), inf),
  },
}
