-- Restores a picture from counts b >= 0 of photons, whose means are A x + background. A is the
-- instrument's blur, and x holds the picture by columns. sigma bounds half the deviance, which for
-- the true picture is about half the number of counters.
return problem {
  name = "photon_imaging",
  objective = total_variation(param("rows"), param("cols")),
  constraint = loss {
    value = function(mean, count) return mean - count + xlogy(count, count / mean) end,
    domain = { 0, inf },
  },
  offset = vector("background"),
  subject_to = { bounds(0, inf) },
}
