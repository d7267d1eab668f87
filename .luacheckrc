std = "lua54"
max_line_length = 100

-- What polargen gives to a spec.
read_globals = {
  "problem", "param", "vector", "between",
  "sqrt", "log", "exp", "abs", "min", "max", "inf",
  "log1p", "expm1", "xlogy", "cosh", "sinh", "tanh",
  "norm1", "norm2", "norminf", "group_norm", "sorted_norm1", "nuclear", "psd_trace", "nonnegative",
  "joint_norm",
  "plq", "bregman", "separable", "loss", "margin", "weighted",
  "matrix", "difference", "total_variation", "within", "equal", "bounds",
  "square", "huber", "quantile", "quantile_huber", "vapnik", "hinge", "squared_hinge",
  "elastic_net", "gaussian", "poisson", "bernoulli",
}

-- The prelude defines the catalogue.
files["gen"] = { allow_defined_top = true, ignore = { "121", "131" } }

-- A released spec may set a global, or hide a word of a later language.
files["tests/compat/*/language/own_*.lua"] = { allow_defined_top = true, ignore = { "121", "131" } }
