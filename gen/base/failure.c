#include "base/failure.h"

#include <stdarg.h>
#include <stdio.h>

bool failed(failure *why, const char *format, ...) {
  failure fresh; /* an argument may be the old message */
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
  va_end(arguments);
  *why = fresh;
  return false;
}
