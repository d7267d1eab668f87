-- Restores a picture with sharp edges from b, its blurred and noisy copy. A is the blur, or the
-- identity for noise alone. x holds the picture by columns, with values from 0 to white. For noise
-- of deviation s in each of m pixels, take sigma = s * sqrt(m).
return problem {
  name = "deblurring",
  objective = total_variation(param("rows"), param("cols")),
  constraint = norm2(),
  subject_to = { bounds(0, param("white", 1)) },
}
