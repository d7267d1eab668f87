-- A sparse x >= 0, such as a spectrum or a mixture, that fits b to within sigma.
return problem {
  name = "nonnegative_recovery",
  objective = nonnegative(norm1()),
  constraint = norm2(),
}
