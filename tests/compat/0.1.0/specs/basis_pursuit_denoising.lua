-- The sparsest x, in the 1-norm, that fits b to within sigma. With sigma = 0 it is basis pursuit.
return problem {
  name = "basis_pursuit_denoising",
  objective = norm1(),
  constraint = norm2(),
}
