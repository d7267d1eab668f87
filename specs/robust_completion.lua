-- A matrix of low rank from some of its entries, a few of which may be far off. Solve it with
-- --entries. delta is about the size of the ordinary noise. Needs LAPACKE.
return problem {
  name = "robust_completion",
  objective = nuclear(),
  constraint = huber(param("delta", 1)),
}
