return problem {
  name = "shaped",
  objective = nuclear(param("rows"), param("cols")),
  constraint = norm2(),
  offset = vector("known"),
}
