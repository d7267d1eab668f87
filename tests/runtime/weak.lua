return problem { name = "weak", objective = norm1(), constraint = norm2(), real = "float" }
