return problem {
  name = "sensor",
  objective = norm1(),
  constraint = huber(2),
  intercept = true,
  real = "float",
}
