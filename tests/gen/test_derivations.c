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

#define LOSS(formula) "separable { value = function(r) return " formula " end }"

static const char *summary(const char *constraint) {
  spec *s = load_source(with_constraint(constraint));
  text out = {0};
  print_summary(&out, s, FORMAT_TEXT);
  spec_free(s);
  return pool_take(&out);
}

static void test_gauges(void **state) {
  (void)state;
  DERIVES("norm2()", "minimize    ‖Aᵀy‖∞", "⟨b, y⟩ − σ‖y‖₂ ≥ 1", "g♯(y, μ) = g°(y) + ι(μ ≤ 0)");
  DERIVES("norm2(), intercept = true", "Σᵢ yᵢ = 0");
  DERIVES("4 * norminf()", "g°(y) = ‖y‖₁/4");
  DERIVES("nuclear(2, 3) / 2", "g°(y) = 2 sv₁(mat(y))");
  DERIVES("norm2(), objective = nonnegative(norm1())", "‖max(Aᵀy, 0)‖∞", "Aᵀy ≤ ");
  DERIVES("hinge()", "0 ≤ yᵢ ≤ ξ", "ι(yᵢ ≥ 0)");
  DERIVES("margin(hinge())", "r = 1 − b ⊙ Ax", "0 ≤ bᵢyᵢ ≤ ξ");
}

static void test_piecewise_linear_quadratic(void **state) {
  (void)state;
  DERIVES("plq { W = {{1}, {-1}}, w = {1, 1}, L = {{sqrt(param('eta', 1))}} }",
          "g♯(y, μ) = max(‖y‖∞, η‖y‖₂²/(2|μ|)) + ι(μ ≤ 0)", "⟨b, y⟩ − σξ − Σᵢ ηyᵢ²/(2ξ) ≥ 1",
          "(rotated second-order)", "η ≥ 0");
  DERIVES("vapnik(param('e', 1))", "max(|t| − e, 0)", "g♯(y, μ) = ‖y‖∞ + ι(μ + e‖y‖₁ ≤ 0)");
  DERIVES("norm2(), objective = elastic_net(param('a', 0.5))", "⟨b, y⟩ + α − σ‖y‖₂ ≥ 1",
          "α + Σⱼ max(|zⱼ| − aλ, 0)²/(2(1 − a)λ) ≤ 0", "No closed form was found");
  DERIVES("plq { W = {{1, 1}}, w = {1}, B = {{1}, {2}}, offset = {1, 0}, L = {{1, 0}, {0, 1}} }",
          "Bᵀuᵢ = yᵢ", "Wuᵢ ≤ ξw");
}

static void test_divergences(void **state) {
  (void)state;
  DERIVES("gaussian()", "φ*(s) = s²/2", "Σᵢ (vᵢ − bᵢ)²/2 ≤ σ", "⟨b, y⟩ − σξ − Σᵢ yᵢ²/(2ξ) ≥ 1",
          "g♯(p, μ) = ‖p‖₂²/(2|⟨b, p⟩ + μ|)");
  DERIVES("poisson()", "φ*(s) = exp(s)", "φ(0) = 0", "q = ξb − y", "β = Σᵢ φ(bᵢ)", "bᵢ ≥ 0",
          "βξ − σξ − Σᵢ (qᵢ log(qᵢ/ξ) − qᵢ) ≥ 1", "(relative entropy)");
  DERIVES("bernoulli()", "φ*(s) = log(1 + exp(s))", "(ξ − qᵢ) log((ξ − qᵢ)/ξ) ≤ ");
  DERIVES("bregman { phi = function(t) return -log(t) end, domain = {0, inf} }",
          "φ*(s) = −log(−s) − 1", "vᵢ < 0", "βξ + Σᵢ ξ log(qᵢ/ξ) − σξ ≥ 1");
  DERIVES("bregman { phi = function(t) return t * log(t) + t^2 end, domain = {0, inf} }",
          "safeguarded Newton");
}

static void test_smooth_losses(void **state) {
  (void)state;
  DERIVES(LOSS("sqrt(1 + r^2) - 1"), "ρ*(s) = 1 − √(1 − s²)", "ρ″(t) = 1/(1 + t²)^(3/2)",
          "is proved", "(second-order)");
  DERIVES(LOSS("abs(r)^3 / 3"), "ρ*(s) = 2|s|^(3/2)/3", "(power)");
  DERIVES(LOSS("abs(r)^1.5"), "g♯(y, μ) = √((4 Σᵢ |yᵢ|³)/(27|μ|))");
  DERIVES(LOSS("r^4 + r^3 + r^2"), "It was sampled", "(no standard cone found)");
  DERIVES(LOSS("r^4 + r^2"), "[Infimal convolution]", "u + v = y");
}

static void test_elementary_functions(void **state) {
  (void)state;
  DERIVES(LOSS("cosh(r) - 1"), "ρ(t) = cosh(t) − 1", "ρ′(t) = sinh(t)", "is proved not to be");
  DERIVES(LOSS("log(math.cosh(r))"), "ρ′(t) = tanh(t)", "ρ″(t) = 1/cosh(t)²", "ρ*(1) = log 2");
  DERIVES(LOSS("r * sinh(r)"), "ρ′(t) = sinh(t) + t cosh(t)");
  DERIVES(LOSS("log1p(expm1(r) + 1)"), "ρ(t) = log(1 + exp(t))");
  DERIVES("bregman { phi = function(t) return xlogy(t, t) end, domain = {0, inf} }", "φ(0) = 0");
  DERIVES("huber(xlogy(param('k', 2), param('k', 2)))", "yᵢ ≤ kξ log k", "k ≥ 0");
  DERIVES("huber(xlogy(param('k', 2), param('n', 2)))", "n > 0");
  DERIVES("huber(1 + log1p(param('k', 2)))", "k > −1");
}

static void test_a_spec_may_hide_their_names(void **state) {
  (void)state;
  spec *s = load_source(
      "local cosh = param('sinh', 2)\n"
      "function tanh(t) return 3 * t end\n"
      "xlogy = tanh(cosh)\n"
      "return problem { name = 'log1p', objective = norm1(), constraint = huber(xlogy) }");
  text out = {0};
  print_summary(&out, s, FORMAT_TEXT);
  assert_contains(pool_take(&out), "|yᵢ| ≤ 3 sinh ξ");
  spec_free(s);
}

static void test_numbers_are_exact_or_marked(void **state) {
  (void)state;
  DERIVES(LOSS("r^4"), "ρ*(s) = 3(|s|/4)^(4/3)");
  DERIVES(LOSS("0.3 * abs(r)^1.7"), "ρ*(s) = 0.21(100|s|/51)^(17/7)");
  DERIVES("huber(1 / 37)", "|yᵢ| ≤ ξ/37");
  DERIVES("huber(3 / sqrt(8))", "|yᵢ| ≤ 3ξ/(2 √2)");
  DERIVES("huber(3 * log(2))", "|yᵢ| ≤ 3ξ log 2");
  DERIVES("huber(math.pi / 2)", "|yᵢ| ≤ πξ/2");
  DERIVES("huber(1 - log(2))", "|yᵢ| ≤ (1 − log 2)ξ");
  DERIVES("huber(exp(0.5) - log(3))", "|yᵢ| ≤ 0.550109…ξ");
}

static void test_a_letter_means_one_thing(void **state) {
  (void)state;
  DERIVES("huber(param('k', 1))", "|yᵢ| ≤ kξ");
  DERIVES("huber(param('xi', 1))", "|yᵢ| ≤ ξζ", "ζ ≥ 0");
  DERIVES("huber(param('t', 1))", "ρ(a) = ⎧ a²/2", "if |a| < t");
  DERIVES("huber(param('b', 1))", "|yᵢ| ≤ params.b ξ");
  DERIVES("plq { L = {{1, 1}, {0, 1}} }, objective = group_norm(vector('labels'))", "Σ_K ‖x_K‖₂",
          "K runs over the groups", "Σ_J ρ(r_J)", "J runs over");
}

static void test_a_summary_defines_its_symbols(void **state) {
  (void)state;
  assert_contains(summary("norm2(), objective = " LOSS("exp(r^2) - 1")),
                  "ψ*(s) = sup_t {1 + st − exp(t²)}");
  assert_contains(summary("bregman { phi = function(t) return t^4 + t^2 end }"),
                  "φ*(s) = sup_t {st − φ(t)}");
  assert_contains(summary("separable { value = function(r) return r^2 end, domain = {-1, 2} }"),
                  "ρ*(s) = ⎧ −s − 1");
  assert_contains(summary("sorted_norm1 { 2, 1 }"), "ω = [2, 1]");
  assert_contains(summary("nuclear(2, 3)"), "mat fills a 2 by 3 matrix");
}

static void test_several_terms(void **state) {
  (void)state;
  DERIVES("norm2(), objective = norm1() + 4 * norm1():of(difference())",
          "max(‖Aᵀy − Dᵀz‖∞, ‖z‖∞/4)", "f(x) = f₁(x) + f₂(Dx)", "D takes the differences");
  DERIVES("max(norm1(), 2 * hinge())", "κ + ‖y‖∞ ≤ ξ", "0 ≤ wᵢ ≤ 2κ");
  DERIVES("norminf():of(matrix('whiten')), intercept = true", "⟨Cb, y⟩ − σ‖y‖₁ ≥ 1",
          "Σᵢ (Cᵀy)ᵢ = 0", "C is the matrix `whiten`", "with b at the rate νCᵀy");
  DERIVES("norm2(), objective = total_variation(3, 4)", "max_J ‖z_J‖₂", "Gᵀz = Aᵀy");
  DERIVES("norm2(), subject_to = { equal(matrix('C'), vector('d')) }", "Cx = d",
          "⟨b, y⟩ + ⟨d, w⟩ − σ‖y‖₂ ≥ 1");
  DERIVES("norm2(), subject_to = { bounds(vector('l'), 2) }", "Σⱼ min(lⱼwⱼ, 2wⱼ)",
          "xⱼ = 2 if wⱼ < 0");
  DERIVES("norm2(), subject_to = { bounds(0, inf) }", "‖max(Aᵀy, 0)‖∞");
}

static void test_penalty_and_budget(void **state) {
  (void)state;
  DERIVES("square()", "maximize    ⟨b, y⟩ − Σᵢ yᵢ²/2\n    subject to  ‖Aᵀy‖∞ ≤ W",
          "maximize  ⟨b, y⟩ − B‖Aᵀy‖∞ − Σᵢ yᵢ²/2");
}

static void test_formats(void **state) {
  (void)state;
  const char *constraint = "huber(param('my_delta', 1))";
  for (const char *c = derivation(constraint, FORMAT_ASCII); *c; c++)
    assert_true((unsigned char)*c < 0x80 && *c != '\\');
  assert_contains(derivation(constraint, FORMAT_MARKDOWN), "```math\n\\begin{array}");
  assert_contains(derivation(constraint, FORMAT_LATEX), "\\mathit{my\\_delta}");
  assert_contains(derivation(constraint, FORMAT_HTML), "<mtext>my_delta</mtext>");
  assert_contains(derivation(LOSS("r^4"), FORMAT_HTML), "<mn>3</mn><msup><mrow><mo ");
  assert_null(strchr(derivation(constraint, FORMAT_HTML), '\\'));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_gauges),
      cmocka_unit_test(test_piecewise_linear_quadratic),
      cmocka_unit_test(test_divergences),
      cmocka_unit_test(test_smooth_losses),
      cmocka_unit_test(test_numbers_are_exact_or_marked),
      cmocka_unit_test(test_a_letter_means_one_thing),
      cmocka_unit_test(test_a_summary_defines_its_symbols),
      cmocka_unit_test(test_elementary_functions),
      cmocka_unit_test(test_a_spec_may_hide_their_names),
      cmocka_unit_test(test_several_terms),
      cmocka_unit_test(test_penalty_and_budget),
      cmocka_unit_test(test_formats),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
