-- A sparse fit that a few outliers in b do not spoil.
return problem {
  name = "spread",
  objective = norm1(),
  constraint = huber(param("delta", 0.1)),
}
