# Writes each table that test_writers.py leaves in this folder, in every way that R has.
# NAME.bin holds the numbers of rows and columns, and then the entries by columns.
library(Matrix)

using <- function(f, ...) function(x, path) f(x, path, ...)
named <- function(f) function(x, path) {
  x <- data.frame(x)
  rownames(x) <- paste("Car,", seq_len(nrow(x)))
  f(x, path)
}
subsetted <- function(f) function(x, path) {
  x <- data.frame(x)
  rownames(x) <- 3 * rev(seq_len(nrow(x)))
  f(x, path)
}

writers <- list(
  table = write.table,
  table_named = named(write.table),
  table_subsetted = subsetted(write.table),
  table_tabs = using(write.table, sep = "\t"),
  table_commas = using(write.table, sep = ","),
  table_unquoted = using(write.table, quote = FALSE),
  table_unquoted_tabs = subsetted(using(write.table, quote = FALSE, sep = "\t")),
  table_corner = using(write.table, col.names = NA),
  table_no_header = using(write.table, col.names = FALSE),
  table_no_labels = using(write.table, row.names = FALSE),
  table_bare = using(write.table, row.names = FALSE, col.names = FALSE),
  decimal_commas = using(write.table, dec = ","),
  decimal_commas_no_labels = using(write.table, dec = ",", row.names = FALSE),
  decimal_commas_bare = using(write.table, dec = ",", row.names = FALSE, col.names = FALSE),
  csv = write.csv,
  csv_named = named(write.csv),
  csv_no_labels = using(write.csv, row.names = FALSE),
  csv_empty_na = using(write.csv, na = ""),
  csv2 = write.csv2,
  csv2_no_labels = using(write.csv2, row.names = FALSE),
  write = function(x, path) if (is.matrix(x)) write(t(x), path, ncol(x)) else write(x, path),
  market = function(x, path) writeMM(Matrix(x, sparse = TRUE), path)
)

for (source in Sys.glob("*.bin")) {
  numbers <- readBin(source, "double", file.size(source) / 8)
  x <- drop(matrix(numbers[-(1:2)], numbers[1], numbers[2]))
  x[is.nan(x)] <- NA
  for (name in names(writers)) writers[[name]](x, sub("bin$", name, source))
}
writeLines(names(writers))
