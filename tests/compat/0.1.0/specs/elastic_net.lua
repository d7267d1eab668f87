-- Between ridge regression (mix = 0) and the lasso (mix = 1). The objective is not a gauge, so
-- this goes through the full perspective dual.
return problem {
  name = "elastic_net",
  objective = elastic_net(param("mix", 0.5)),
  constraint = square(),
  intercept = true,
}
