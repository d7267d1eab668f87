-- A spec's own globals hide whatever a later language means by their names.
matrix = 1
difference = 2
total_variation = 3
weighted = 4
loss = 5
offset = 6
subject_to = 7
within = 8
equal = 9
bounds = 10
methods = 11
complex = 12
multivariate = 13
joint_norm = 14
of = { of = 15 }

function xlogy(t) return t + 1 end
function log1p(t) return t + 2 end
function expm1(t) return t + 3 end
function cosh(t) return t + 4 end
function sinh(t) return t + 5 end
function tanh(t) return t + 6 end

local total = matrix + difference + total_variation + weighted + loss + offset + subject_to
  + within + equal + bounds + methods + complex + multivariate + joint_norm + of.of

return problem {
  name = "own_globals",
  objective = xlogy(log1p(expm1(cosh(sinh(tanh(0)))))) * norm1(),
  constraint = huber(total / 100),
}
