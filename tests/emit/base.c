/* Hashes, templates and files. */
#include "support/check.h"

#include "base/embedded.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/memory.h"
#include "base/template.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The digests are those of sha256sum. The lengths lie around the ends of a block. */
static void hashes_are_sha256(void **state) {
  (void)state;
  static const struct {
    size_t length;
    const char *hex;
  } known[] = {
      {0, "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"},
      {55, "9f4390f8d30c2dd92ec9f095b65e2b9ae9b0a925a5258e241c9f1e910f734318"},
      {56, "b35439a4ac6f0948b6d6f9e3c6af0f5f590ce20f1bde7090ef7970686ec6738a"},
      {64, "ffe054fe7ae0cb6dc65c3af9b61d5209f439851db43d0ba5997337df154668eb"},
      {1000, "41edece42d63e8d9bf515a9ba6932e1c20cbc9f5a5d134645adb5db1b9737ea3"},
  };
  char letters[1000];
  memset(letters, 'a', sizeof letters);
  for (size_t i = 0; i < COUNT_OF(known); i++)
    assert_string_equal(hash_bytes(letters, known[i].length).hex, known[i].hex);
}

static void assert_fills(const char *pattern, const char *expected) {
  const slot slots[] = {{"a", "@b@"}, {"b", "two"}, {"none", ""}, {"lines", "1\n2\n"}};
  text out = {0};
  fill_template(&out, pattern, slots, COUNT_OF(slots));
  assert_string_equal(text_string(&out), expected);
  text_free(&out);
}

static void slots_are_filled_once(void **state) {
  (void)state;
  assert_fills("@a@@b@ @media @ab@ @", "@b@two @media @ab@ @");
  assert_fills("@none@\n@lines@\n@b@\nx@none@\n", "1\n2\ntwo\nx\n");
}

static void files_are_embedded(void **state) {
  (void)state;
  assert_non_null(strstr(embedded_file("runtime/polargen/base/real.h"), "PG_RUNTIME_VERSION"));
  assert_null(embedded_file("runtime/polargen"));
}

static void a_write_keeps_links_and_permissions(void **state) {
  (void)state;
  char folder[] = "files-XXXXXX";
  assert_int_equal(chdir(mkdtemp(folder)), 0);
  failure why;
  text contents = {0}, found = {0};
  assert_true(write_file("file", &contents, &why));
  assert_int_equal(chmod("file", 0600) | symlink("file", "link"), 0);
  text_add_bytes(&contents, "a\0b", 3);
  assert_true(write_file("link", &contents, &why) && read_file("file", &found, &why));
  assert_int_equal(found.length, 3);
  struct stat status;
  assert_true(stat("file", &status) == 0 && (status.st_mode & 0777) == 0600);
  assert_false(make_folders("file/folder", &why));
  assert_string_equal(why.message, "file: Not a directory");
  assert_true(unlink("file") == 0 && unlink("link") == 0 && chdir("..") == 0);
  assert_int_equal(rmdir(folder), 0); /* no draft is left */
  text_free(&contents);
  text_free(&found);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(hashes_are_sha256),
      cmocka_unit_test(slots_are_filled_once),
      cmocka_unit_test(files_are_embedded),
      cmocka_unit_test(a_write_keeps_links_and_permissions),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
