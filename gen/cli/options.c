#include "cli/options.h"

#include "base/memory.h"
#include "base/pool.h"
#include "read/number.h"
#include "spec/names.h"

#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 26 };

bool is_help_option(const char *word) {
  return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static argument *find_option(const command *chosen, invocation *call, span name) {
  for (size_t k = 0; k < chosen->option_count; k++)
    if (span_is(name, chosen->options[k].name))
      return &call->given[k];
  return NULL;
}

static bool record_value(argument *given, const char *value, failure *why) {
  if (given->count > 0 && !given->option->repeats)
    return failed(why, "%s is given twice", given->option->name);
  given->values = reallocate(given->values, given->count + 1, sizeof *given->values);
  given->values[given->count++] = given->value = value;
  return true;
}

static bool refuse_option(const command *chosen, const char *name, failure *why) {
  for (const misnomer *known = chosen->misnomers; known && known->name; known++)
    if (strcmp(name, known->name) == 0)
      return failed(why, "%s has no option %s; %s", chosen->name, name, known->advice);
  pool_hold();
  guess nearest = {.word = name};
  for (size_t k = 0; k < chosen->option_count; k++)
    consider(&nearest, chosen->options[k].name);
  (void)failed(why, "%s has no option %s%s", chosen->name, name,
               nearest.best ? suggestion(&nearest) : "; --help lists them");
  pool_release();
  return false;
}

/* Takes the option at words[*at], and moves *at to its value if that is the next word. */
static bool take_option(const command *chosen, int count, char **words, int *at, invocation *call,
                        failure *why) {
  const char *word = words[*at];
  span name = {word, word + strcspn(word, "=")};
  argument *given = find_option(chosen, call, name);
  if (!given)
    return refuse_option(chosen, excerpt_of(name).chars, why);
  const option *known = given->option;
  if (!known->value)
    return *name.end ? failed(why, "%s takes no value", known->name) : record_value(given, "", why);
  const char *value = *name.end ? name.end + 1 : "";
  if (!*name.end && *at + 1 < count && strncmp(words[*at + 1], "--", 2) != 0)
    value = words[++*at];
  return *value ? record_value(given, value, why)
                : failed(why, "%s needs a value: %s", known->name, known->value);
}

static bool take_operand(const command *chosen, const char *word, invocation *call, failure *why) {
  if (!chosen->takes_spec || call->spec_path)
    return failed(why, "unexpected \"%s\"; usage: %s", word, chosen->usage);
  call->spec_path = word;
  return true;
}

bool parse_invocation(const command *chosen, int count, char **words, invocation *call,
                      failure *why) {
  *call = (invocation){.given = allocate(chosen->option_count, sizeof *call->given)};
  for (size_t k = 0; k < chosen->option_count; k++)
    call->given[k].option = &chosen->options[k];
  bool options_ended = false;
  for (int at = 0; at < count && !call->wants_help; at++) {
    if (options_ended || words[at][0] != '-') {
      if (!take_operand(chosen, words[at], call, why))
        return false;
    } else if (strcmp(words[at], "--") == 0) {
      options_ended = true;
    } else if (is_help_option(words[at])) {
      call->wants_help = true;
    } else if (!take_option(chosen, count, words, &at, call, why)) {
      return false;
    }
  }
  return call->wants_help || call->spec_path || !chosen->takes_spec ||
         failed(why, "the spec is missing; usage: %s", chosen->usage);
}

void invocation_free(const command *chosen, invocation *call) {
  for (size_t k = 0; k < chosen->option_count; k++)
    free(call->given[k].values);
  free(call->given);
}

static void print_option(text *out, const option *known) {
  if (known->heading)
    text_format(out, "\n%s:\n", known->heading);
  size_t start = out->length;
  text_format(out, known->value ? "  %s %s" : "  %s", known->name, known->value);
  int used = (int)(out->length - start);
  if (used + 2 > HELP_COLUMN) {
    text_add(out, "\n");
    used = 0;
  }
  text_format(out, "%*s%s\n", HELP_COLUMN - used, "", known->help);
}

void print_help(text *out, const command *chosen) {
  text_format(out, "Usage: %s\n\n%s.\n", chosen->usage, chosen->summary);
  for (size_t k = 0; k < chosen->option_count; k++)
    print_option(out, &chosen->options[k]);
}

bool refuse_value(const argument *given, const char *wanted, failure *why) {
  return failed(why, "%s needs %s, not \"%s\"", given->option->name, wanted,
                excerpt_of(span_of(given->value)).chars);
}

bool take_choice(const argument *given, int *choice, failure *why) {
  if (!given->value)
    return true;
  const char *at = given->option->value;
  for (int k = 0; *at; k++) {
    span word = {at, at + strcspn(at, "|")};
    if (span_is(word, given->value)) {
      *choice = k;
      return true;
    }
    at = word.end + (*word.end != '\0');
  }
  return refuse_value(given, given->option->value, why);
}

bool take_positive(const argument *given, double *number, failure *why) {
  return !given->value ||
         (parse_number(span_of(given->value), '.', number) && *number > 0 && isfinite(*number)) ||
         refuse_value(given, "a positive number", why);
}

bool take_count(const argument *given, size_t least, size_t most, size_t *count, failure *why) {
  double number;
  if (!given->value)
    return true;
  if (parse_number(span_of(given->value), '.', &number) && number == floor(number) &&
      number >= (double)least && number <= (double)most) {
    *count = (size_t)number;
    return true;
  }
  failure wanted;
  (void)failed(&wanted, "a whole number from %zu to %zu", least, most);
  return refuse_value(given, wanted.message, why);
}
