-- A sparse fit that a few bad days at the plant cannot pull off course.
-- Residuals beyond delta count only linearly, and the 1-norm drops what does not help.
local delta = param("delta", 2)

return problem {
  name = "stackloss",
  objective = norm1(),
  constraint = huber(delta),
  intercept = true,
}
