-- Blocks of two entries, with no closed form.
return problem {
  name = "blocks",
  objective = norm1(),
  constraint = plq {
    W = { { 1, 1 }, { -1, 0 }, { 0, -1 } },
    w = { 2, 1, 1 },
    L = { { 1, 0.5 }, { 0, 1 } },
  },
}
