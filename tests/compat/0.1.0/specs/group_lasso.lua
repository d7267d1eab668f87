-- Selects whole groups of columns. Columns with the same integer label form a group.
return problem {
  name = "group_lasso",
  objective = group_norm(vector("groups")),
  constraint = square(),
  intercept = true,
}
