-- A linear support-vector classifier. Give the rows of A as they are, and labels b of -1 and 1.
-- sigma bounds the total hinge loss, so sigma = 0 asks for the hard margin. With norm1() as the
-- objective it selects features.
return problem {
  name = "svm",
  objective = square(),
  constraint = margin(hinge()),
  intercept = true,
}
