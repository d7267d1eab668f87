-- Params whose names a later language, flag, field or argument may also want.
local names = {
  "matrix", "difference", "total_variation", "weighted", "loss", "offset", "subject_to", "within",
  "equal", "bounds", "methods", "multivariate", "joint_norm", "xlogy", "log1p", "expm1", "cosh",
  "sinh", "tanh", "of", "penalty_weight", "budget", "entries", "probes", "rank", "left", "right",
  "rows", "cols", "order", "lo", "hi", "d", "v", "x", "y", "data", "spec", "tol", "method",
  "settings", "standardize", "drop_missing", "real", "imag",
}

local total = 0
for _, name in ipairs(names) do
  total = total + param(name, 0.125)
end

return problem {
  name = "own_params",
  objective = norm1(vector("sample_weight")),
  constraint = huber(total / 10),
}
