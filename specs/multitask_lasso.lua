-- Least squares for several responses, which select the same columns.
return problem {
  name = "multitask_lasso",
  objective = joint_norm(),
  constraint = square(),
  intercept = true,
  multivariate = true,
}
