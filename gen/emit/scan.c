#include "emit/scan.h"

#include <ctype.h>
#include <string.h>

bool starts_with(const char *string, const char *prefix) {
  return strncmp(string, prefix, strlen(prefix)) == 0;
}

span line_at(const char *at) {
  const char *end = at + strcspn(at, "\n");
  return (span){at, *end ? end + 1 : end};
}

static bool is_word_character(char c) {
  return isalnum((unsigned char)c) || c == '_';
}

static const char *end_of_literal(const char *at) {
  const char *end = at + 1;
  while (*end && *end != *at)
    end += *end == '\\' && end[1] ? 2 : 1;
  return *end ? end + 1 : end;
}

span token_at(const char *at) {
  if (*at == '"' || *at == '\'')
    return (span){at, end_of_literal(at)};
  if (*at == '/' && at[1] == '/')
    return (span){at, at + strcspn(at, "\n")};
  if (*at == '/' && at[1] == '*') {
    const char *close = strstr(at + 2, "*/");
    return (span){at, close ? close + 2 : at + strlen(at)};
  }
  const char *end = at;
  while (is_word_character(*end))
    end++;
  return (span){at, end == at && *at ? at + 1 : end};
}

bool is_word(span token) {
  return is_word_character(*token.start) && !isdigit((unsigned char)*token.start);
}

bool is_comment(span token) {
  return *token.start == '/' && span_length(token) > 1;
}

static bool follows_dot(span token, const char *code) {
  return token.start > code && token.start[-1] == '.';
}

static void rename_tokens(text *code, const char *word, const char *replacement, bool in_fields) {
  const char *copied = text_string(code);
  if (!strstr(copied, word))
    return;
  text renamed = {0};
  for (span token = token_at(copied); *token.start; token = token_at(token.end))
    if (*token.start == *word && span_is(token, word) &&
        (in_fields || !follows_dot(token, code->chars))) {
      text_add_span(&renamed, (span){copied, token.start});
      text_add(&renamed, replacement);
      copied = token.end;
    }
  text_add(&renamed, copied);
  text_free(code);
  *code = renamed;
}

void rename_word(text *code, const char *word, const char *replacement) {
  rename_tokens(code, word, replacement, true);
}

void rename_word_except_fields(text *code, const char *word, const char *replacement) {
  rename_tokens(code, word, replacement, false);
}
