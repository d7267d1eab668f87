/* Checks on what the readers make of a file. */
#ifndef TESTS_READ_EXPECT_H
#define TESTS_READ_EXPECT_H

#include "base/span.h"
#include "read/read.h"

/* The bytes of a literal, which may hold NULs. */
#define BYTES(literal) literal_bytes(literal, sizeof(literal) - 1)

span literal_bytes(const char *start, size_t length);

/* `expected` lists the columns and then the response, as "a: 1 2 | b: 3 4 => y: 5 6". A column
 * without a name has only its numbers. `note` is part of the notes, or NULL for none at all. */
void expect_dataset(span file, read_options options, const char *expected, const char *note);

/* The file is called "in", and `message` is part of the failure. */
void expect_refusal(span file, read_options options, const char *message);

#endif
