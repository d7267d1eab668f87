-- Selects groups of columns, and columns within them. Columns with the same integer label form a
-- group. mix lies strictly between 0, the group lasso, and 1, the lasso.
local mix = param("mix", 0.5)

return problem {
  name = "sparse_group_lasso",
  objective = mix * norm1() + (1 - mix) * group_norm(vector("groups")),
  constraint = square(),
  intercept = true,
}
