#include "emit/lines.h"

#include <ctype.h>
#include <string.h>

bool starts_with(const char *string, const char *prefix) {
  return strncmp(string, prefix, strlen(prefix)) == 0;
}

span line_at(const char *at) {
  const char *end = at + strcspn(at, "\n");
  return (span){at, *end ? end + 1 : end};
}

span word_at(const char *at) {
  const char *end = at;
  while (isalnum((unsigned char)*end) || *end == '_')
    end++;
  return (span){at, end};
}
