-- A matrix of low rank from some of its entries. Solve it with --entries. The shape is that of the
-- data, and the answer is a pair of factors. Needs LAPACKE.
return problem {
  name = "low_rank_completion",
  objective = nuclear(),
  constraint = norm2(),
}
