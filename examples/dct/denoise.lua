-- Basis pursuit denoising: the x of least 1-norm that fits b to within the noise.
return problem {
  name = "denoise",
  objective = norm1(),
  constraint = norm2(),
}
