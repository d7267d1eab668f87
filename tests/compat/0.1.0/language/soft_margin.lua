return problem {
  name = "soft_margin",
  objective = 2 * norminf(),
  constraint = margin(squared_hinge()),
}
