-- Basis pursuit denoising for complex data, such as some of the Fourier coefficients of a signal.
-- The 1-norm is the sum of the moduli.
return problem {
  name = "complex_recovery",
  objective = norm1(),
  constraint = norm2(),
  complex = true,
}
