local e = param("e", 0.1)

return problem {
  name = "dead_zone",
  objective = norm1(),
  constraint = plq {
    W = { { -1, 0 }, { 0, -1 } },
    w = { 0, 0 },
    L = { { 1, 0 }, { 0, 1 } },
    B = { { 1 }, { -1 } },
    offset = { -between(e, 0, inf), -e },
  },
}
