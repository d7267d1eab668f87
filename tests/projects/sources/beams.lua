return problem {
  name = "beams",
  objective = joint_norm(),
  constraint = norm2(),
  complex = true,
  multivariate = true,
  intercept = true,
  real = "float",
}
