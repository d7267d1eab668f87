#include "function/extent.h"

#include "base/pool.h"

#include <string.h>

extent rows_of_A(void) {
  return (extent){.of_rows = true, .times = 1};
}

extent cols_of_A(void) {
  return (extent){.of_rows = false, .times = 1};
}

static const char *matrix_name(extent e) {
  return e.matrix ? e.matrix : "A";
}

bool is_same_extent(extent a, extent b) {
  return !a.matrix == !b.matrix && strcmp(matrix_name(a), matrix_name(b)) == 0 &&
         a.of_rows == b.of_rows && a.times == b.times && a.less == b.less;
}

bool is_whole_side(extent e) {
  return e.times == 1 && e.less == 0;
}

size_t extent_value(extent e, size_t rows, size_t cols) {
  size_t multiple = e.times * (e.of_rows ? rows : cols);
  return multiple > e.less ? multiple - e.less : 0;
}

const char *extent_in_words(extent e) {
  return pool_format("%sthe %s of %s%s", e.times > 1 ? pool_format("%zu times ", e.times) : "",
                     e.of_rows ? "rows" : "columns", matrix_name(e),
                     e.less > 0 ? pool_format(", less %zu", e.less) : "");
}

const char *extent_in_python(extent e) {
  return extent_in_code(e, pool_format("%s.shape[%d]", matrix_name(e), e.of_rows ? 0 : 1));
}

const char *extent_in_code(extent e, const char *side) {
  return pool_format("%s%s%s", e.times > 1 ? pool_format("%zu * ", e.times) : "", side,
                     e.less > 0 ? pool_format(" - %zu", e.less) : "");
}
