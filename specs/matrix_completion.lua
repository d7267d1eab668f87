-- A matrix of low rank from linear measurements. x holds it by columns, so the row of A that
-- observes entry (i, j), counted from 0, has a 1 in column i + rows * j. Needs LAPACKE.
local rows, cols = param("rows", 4), param("cols", 3)

return problem {
  name = "matrix_completion",
  objective = nuclear(rows, cols),
  constraint = norm2(),
}
