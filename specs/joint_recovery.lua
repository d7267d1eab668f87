-- Several signals that share one support, each measured by the same A. b and x have a column for
-- each signal, and sigma bounds the Frobenius norm of the residual.
return problem {
  name = "joint_recovery",
  objective = joint_norm(),
  constraint = norm2(),
  multivariate = true,
}
