local t = param("t", 0.5)
return problem {
  name = "a",
  objective = plq { W = { { 1 }, { -1 } }, w = { t, 1 - t }, L = { { 1 } } },
  constraint = plq {
    W = { { 1, 1 }, { -1, 0 }, { 0, -1 } },
    w = { 1, 0, 0 },
    L = { { 1, 0 }, { 0, 0 } },
    B = { { 1 }, { -1 } },
    offset = { -1, -1 },
  },
}
