/* What a spec cannot reach, and the limits that end it. */
#include "scratch.h"

#include <sys/stat.h>
#include <unistd.h>

static void test_no_files_processes_or_bytecode(void **state) {
  (void)state;
  static const char *const withheld[] = {"io",      "os",    "load",         "dofile",   "debug",
                                         "package", "pcall", "setmetatable", "coroutine"};
  for (size_t k = 0; k < COUNT_OF(withheld); k++)
    assert_refused(pool_format("return %s", withheld[k]),
                   "spec.lua:1: ", "not available in a spec");
  assert_refused("return _G", "spec.lua:1: ", "unknown name");
  assert_refused("return string.dump(norm1)", "spec.lua:1: ", "'string.dump' is not available");
  assert_refused("return ('a'):find('a')", "spec.lua:1: ", "'string.find' is not available");
  assert_refused("\033Lua", "spec.lua: ", "not bytecode");
}

static void test_limits(void **state) {
  (void)state;
  assert_refused("\nwhile true do end", "spec.lua:2: ", "limit of 10 million instructions");
  assert_refused(
      "local t = {}\nfor k = 40, 0, -1 do t[1 << k] = 1 end\ntable.insert(t, -(1 << 40), 1)",
      "spec.lua:3: ", "instructions");
  assert_refused("local s = 'a'\nwhile true do s = s .. s end", "spec.lua:2: ", "limit of 64 KB");
  assert_refused(
      "local t, s = {}, 'a'\nfor _ = 1, 15 do s = s .. s end\nfor k = 1, 1e9 do t[k] = s .. k end",
      "spec.lua:3: ", "limit of 64 MB");
  assert_refused("local function f()\n return 1 + f() end\nf()",
                 "spec.lua:2: ", "calls nest deeper");
  assert_refused("local x = param('x', 1)\nwhile true do x = x * x + x end",
                 "spec.lua:2: ", "limit of 200 parts");
  assert_refused("local x = param('x', 1)\nwhile true do x = exp(x) end",
                 "spec.lua:2: ", "24 levels");
  text deep = {0}, wide = {0};
  for (int k = 0; k < 20000; k++) {
    text_add(&deep, k ? "(" : "return ");
    text_format(&wide, "-- %60d\n", k);
  }
  assert_refused(pool_take(&deep), "spec.lua", "nests deeper");
  assert_refused(pool_take(&wide), "spec.lua: ", "limit of 1 MB");
}

static void assert_module_refused(const char *name, const char *cause) {
  failure why;
  put_file("inner/main.lua", pool_format("return require '%s'", name));
  assert_null(spec_load("inner/main.lua", &why));
  assert_contains(why.message, cause);
}

static void test_require_stays_under_the_folder(void **state) {
  (void)state;
  assert_int_equal(mkdir("inner", 0700), 0);
  put_file("outside.lua", with_constraint("norm2()"));
  put_file("inner/loop.lua", "return require 'loop'");
  put_file("inner/broken.lua", "\n\nreturn huber(-1)");
  assert_int_equal(symlink("../outside.lua", "inner/link.lua"), 0);
  assert_int_equal(mkfifo("inner/pipe.lua", 0600), 0);
  assert_module_refused("../outside",
                        "inner/main.lua:1: require: '../outside' must name a file under");
  assert_module_refused("/outside", "must name a file under");
  assert_module_refused("link", "leads out of the spec's folder");
  assert_module_refused("pipe", "not a regular file");
  assert_module_refused("absent", "inner/absent.lua: No such file");
  assert_module_refused("loop", "requires itself");
  assert_module_refused("broken", "inner/broken.lua:3: huber");
}

static void test_required_files_are_listed_once(void **state) {
  (void)state;
  assert_int_equal(mkdir("losses", 0700), 0);
  put_file("losses/robust.lua", "return { loss = huber(param('delta', 2)) }");
  spec *s = load_source(
      pool_format("require 'losses/robust'\n%s", with_constraint("require('losses.robust').loss")));
  assert_int_equal(s->file_count, 2);
  assert_string_equal(s->files[1], "losses/robust.lua");
  assert_string_equal(s->inputs->name, "delta");
  spec_free(s);
}

static void test_the_library_is_deterministic(void **state) {
  (void)state;
  spec *s = load_source(pool_format(
      "\xEF\xBB\xBFplq = nil\nlocal w = {}\n"
      "for name, value in pairs { d = 4, a = 1, c = 3, b2 = 2 } do\n"
      "  table.insert(w, 1, param(name, value))\nend\n"
      "local t = {3, 1, 2} table.sort(t) assert(table.remove(t, 1) == 1 and #t == 2)\n%s",
      with_constraint("huber(math.sqrt(w[1]))")));
  assert_int_equal(s->input_count, 4);
  for (size_t k = 0; k < s->input_count; k++)
    assert_near(s->inputs[k].fallback, (double)k + 1, 0);
  spec_free(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_no_files_processes_or_bytecode),
      cmocka_unit_test(test_limits),
      cmocka_unit_test(test_require_stays_under_the_folder),
      cmocka_unit_test(test_required_files_are_listed_once),
      cmocka_unit_test(test_the_library_is_deterministic),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
