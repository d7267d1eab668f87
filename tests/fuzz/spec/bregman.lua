return problem {
  name = "a",
  objective = elastic_net(0.5),
  constraint = bregman {
    phi = function(t) return t * log(t) + (1 - t) * log(1 - t) + t ^ 2 end,
    domain = { 0, 1 },
  },
}
