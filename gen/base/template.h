/* Text with named slots, written @name@. */
#ifndef GEN_BASE_TEMPLATE_H
#define GEN_BASE_TEMPLATE_H

#include "base/text.h"

typedef struct slot {
  const char *name, *value;
} slot;

/* Appends `pattern` with its slots filled. Values are not searched for further slots, and an @
 * that starts none of these slots stays as it is. A slot alone on its line stands for whole lines:
 * its value need not end in a newline, and an empty one leaves no line at all. */
void fill_template(text *out, const char *pattern, const slot *slots, size_t count);

#endif
