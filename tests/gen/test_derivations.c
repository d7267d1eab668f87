/* The paper's worked examples, as corrected in docs/mathematics.md, and the five formats. */
#include "derive/derive.h"
#include "scratch.h"

#include <string.h>

static const char *derivation(const char *constraint, document_format format) {
  spec *s = load_source(with_constraint(constraint));
  text out = {0};
  print_derivation(&out, s, format);
  spec_free(s);
  return pool_take(&out);
}

static void assert_derives(const char *constraint, const char *const *formulas) {
  for (const char *whole = derivation(constraint, FORMAT_TEXT); *formulas; formulas++)
    assert_contains(whole, *formulas);
}

#define DERIVES(constraint, ...)                                                                   \
  assert_derives(constraint, (const char *const[]){__VA_ARGS__, NULL})

static void test_gauges(void **state) {
  (void)state;
  DERIVES("norm2()", "minimize    ‖Aᵀy‖∞", "⟨b, y⟩ − σ ‖y‖₂ ≥ 1", "g♯(y, μ) = g°(y) + ι(μ ≤ 0)");
  DERIVES("norm2(), intercept = true", "Σᵢ yᵢ = 0");
  DERIVES("4 * norminf()", "g°(y) = ‖y‖₁/4");
  DERIVES("norm2(), objective = nonnegative(norm1())", "‖max(Aᵀy, 0)‖∞", "z ≥ Aᵀy");
  DERIVES("hinge()", "0 ≤ yᵢ ≤ ξ", "ι(yᵢ ≥ 0)");
  DERIVES("margin(hinge())", "r = 1 − b ⊙ Ax", "0 ≤ (b ⊙ y)ᵢ ≤ ξ");
}

static void test_piecewise_linear_quadratic(void **state) {
  (void)state;
  DERIVES("plq { W = {{1}, {-1}}, w = {1, 1}, L = {{sqrt(param('eta', 1))}} }",
          "g♯(y, μ) = max(maxᵢ |yᵢ|, (η Σᵢ yᵢ²)/(−2μ)) + ι(μ ≤ 0)",
          "⟨b, y⟩ − σξ − Σᵢ ηyᵢ²/(2ξ) ≥ 1", "‖(2 √η y, ξ + 2μ)‖₂ ≤ ξ − 2μ", "η ≥ 0");
  DERIVES("vapnik(param('e', 1))", "max(|r| − e, 0)", "g♯(y, μ) = maxᵢ |yᵢ| + ι(Σᵢ e|yᵢ| ≤ −μ)");
  DERIVES("norm2(), objective = elastic_net(param('a', 0.5))", "+ α ≥ 1",
          "α + Σᵢ max(|zᵢ| − aλ, 0)²/(2 (1 − a)λ) ≤ 0", "no closed form");
  DERIVES("plq { W = {{1, 1}}, w = {1}, B = {{1}, {2}}, offset = {1, 0}, L = {{1, 0}, {0, 1}} }",
          "Bᵀuᵢ = yᵢ", "Wuᵢ ≤ ξ w");
}

static void test_divergences(void **state) {
  (void)state;
  DERIVES("gaussian()", "φ*(v) = v²/2", "second-order");
  DERIVES("poisson()", "φ*(v) = exp(v)", "φ(0) = 0", "q = ξ b − y", "β = Σᵢ φ(bᵢ)", "bᵢ ≥ 0",
          "ξ (β − σ) − Σᵢ (qᵢ log(qᵢ/ξ) − qᵢ) ≥ 1", "(relative entropy)");
  DERIVES("bernoulli()", "φ*(v) = log(1 + exp(v))",
          "(ξ − qᵢ) log((ξ − qᵢ)/ξ) ≤ t′ᵢ  (relative entropy)");
  DERIVES("bregman { phi = function(t) return -log(t) end, domain = {0, inf} }",
          "φ*(v) = −log(−v) − 1", "vᵢ < 0", "(relative entropy)");
  DERIVES("bregman { phi = function(t) return t * log(t) + t^2 end, domain = {0, inf} }",
          "No closed form");
}

static void test_smooth_losses(void **state) {
  (void)state;
  DERIVES("separable { value = function(r) return sqrt(1 + r^2) - 1 end }", "ρ*(y) = 1 − √(1 − y²)",
          "ρ″(r) = 1/(1 + r²)^(3/2)", "is proved", "(second-order)");
  DERIVES("separable { value = function(r) return abs(r)^3 / 3 end }", "ρ*(y) = 2|y|^(3/2)/3",
          "(power)");
  DERIVES("separable { value = function(r) return r^4 + r^3 + r^2 end }", "It was sampled");
}

static void test_formats(void **state) {
  (void)state;
  const char *constraint = "huber(param('my_delta', 1))";
  for (const char *c = derivation(constraint, FORMAT_ASCII); *c; c++)
    assert_true((unsigned char)*c < 0x80 && *c != '\\');
  assert_contains(derivation(constraint, FORMAT_MARKDOWN), "```math\n\\begin{array}");
  assert_contains(derivation(constraint, FORMAT_LATEX), "\\mathit{my\\_delta}");
  assert_contains(derivation(constraint, FORMAT_HTML), "<mtext>my_delta</mtext>");
  assert_null(strchr(derivation(constraint, FORMAT_HTML), '\\'));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_gauges),      cmocka_unit_test(test_piecewise_linear_quadratic),
      cmocka_unit_test(test_divergences), cmocka_unit_test(test_smooth_losses),
      cmocka_unit_test(test_formats),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
