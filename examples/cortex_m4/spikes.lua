-- A few spikes among 64 channels, from 32 sensors of which some may be faulty.
return problem {
  name = "spikes",
  objective = norm1(),
  constraint = huber(param("delta", 0.05)),
  real = "float",
  rows = 32,
  cols = 64,
  layout = "dense",
  methods = { "cp" },
}
