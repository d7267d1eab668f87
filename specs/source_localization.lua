-- The few directions that explain every snapshot of an array of sensors. A has a complex steering
-- vector for each direction, and b and x have a column for each snapshot.
return problem {
  name = "source_localization",
  objective = joint_norm(),
  constraint = norm2(),
  complex = true,
  multivariate = true,
}
