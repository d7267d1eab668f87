/* The one place where the bytes of a text file become characters. */
#ifndef GEN_READ_DECODE_H
#define GEN_READ_DECODE_H

#include "read/source.h"

/* Leaves the file's bytes in valid UTF-8, without a byte-order mark or a NUL, and sets its newline.
 * Fails for a file that is not text. */
bool decode_text(source *file);

#endif
