-- PhaseLift: a signal u from the squares b_i = <a_i, u>^2. x holds the matrix u u' whole, and row i
-- of A holds a_i a_i'. Needs LAPACKE.
local length = param("length", 4)

return problem {
  name = "phase_retrieval",
  objective = psd_trace(length),
  constraint = norm2(),
}
