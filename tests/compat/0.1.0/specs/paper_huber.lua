-- The paper's numerical experiment. Its Huber function is the Moreau envelope of |r|: the supremum
-- of u r - eta u^2 / 2 over -1 <= u <= 1. That is huber(eta) / eta.
local eta = param("eta", 1)

return problem {
  name = "paper_huber",
  objective = norm1(),
  constraint = plq { W = { { 1 }, { -1 } }, w = { 1, 1 }, L = { { sqrt(eta) } } },
}
