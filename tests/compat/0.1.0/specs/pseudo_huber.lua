-- A loss that the catalogue lacks: smooth everywhere, quadratic below delta and linear above it.
local delta = param("delta", 1)

local function loss(r)
  return delta ^ 2 * (sqrt(1 + (r / delta) ^ 2) - 1)
end

return problem {
  name = "pseudo_huber",
  objective = norm1(),
  constraint = separable { value = loss },
  intercept = true,
}
