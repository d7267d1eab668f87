-- A spec's own locals hide whatever a later language means by their names.
local matrix = 1
local difference = 2
local total_variation = 3
local weighted = 4
local loss = 5
local offset = 6
local subject_to = 7
local within = 8
local equal = 9
local bounds = 10
local methods = 11
local complex = 12
local multivariate = 13
local joint_norm = 14
local of = { of = 15 }

local function xlogy(t) return t + 1 end
local function log1p(t) return t + 2 end
local function expm1(t) return t + 3 end
local function cosh(t) return t + 4 end
local function sinh(t) return t + 5 end
local function tanh(t) return t + 6 end

local total = matrix + difference + total_variation + weighted + loss + offset + subject_to
  + within + equal + bounds + methods + complex + multivariate + joint_norm + of.of

return problem {
  name = "own_locals",
  objective = xlogy(log1p(expm1(cosh(sinh(tanh(0)))))) * norm1(),
  constraint = huber(total / 100),
}
