#include "base/template.h"

#include <stdbool.h>
#include <string.h>

static const slot *slot_at(const char *at, const slot *slots, size_t count) {
  for (size_t i = 0; i < count; i++) {
    size_t length = strlen(slots[i].name);
    if (strncmp(at + 1, slots[i].name, length) == 0 && at[length + 1] == '@')
      return &slots[i];
  }
  return NULL;
}

static bool is_whole_lines(const char *value) {
  return !*value || value[strlen(value) - 1] == '\n';
}

void fill_template(text *out, const char *pattern, const slot *slots, size_t count) {
  const char *rest = pattern;
  for (const char *at; (at = strchr(rest, '@'));) {
    const slot *found = slot_at(at, slots, count);
    text_add_bytes(out, rest, (size_t)(at - rest));
    text_add(out, found ? found->value : "@");
    rest = at + (found ? strlen(found->name) + 2 : 1);
    bool alone = found && (at == pattern || at[-1] == '\n') && *rest == '\n';
    if (alone && is_whole_lines(found->value))
      rest++;
  }
  text_add(out, rest);
}
