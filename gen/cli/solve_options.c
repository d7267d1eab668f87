#include "cli/solve_options.h"

#include "cli/options.h"
#include "read/number.h"

#include <string.h>

enum { LONGEST_PATH = 10000 };

/* More numbers than this could not be counted in bytes. */
#define LARGEST_WORKING_SET (SIZE_MAX / 1024 + 1)

const option solve_options[SOLVE_OPTION_COUNT] = {
    [SOLVE_A] = {"--A", "FILE", "the matrix (default: the identity)",
                 .heading = "Data, in CSV, TSV, Matrix Market, .npy or LIBSVM"},
    [SOLVE_B] = {"--b", "FILE", "the vector, one entry a row of A"},
    [SOLVE_DATA] = {"--data", "FILE", "or one table that holds both"},
    [SOLVE_RESPONSE] = {"--response", "COLUMN",
                        "its column that is b, by name or number; a list, if multivariate"},
    [SOLVE_COLUMNS] = {"--columns", "COLUMN,...", "use only these columns for A"},
    [SOLVE_IGNORE] = {"--ignore", "COLUMN,...", "leave these columns out"},
    [SOLVE_POSITIVE] = {"--positive", "LABEL", "b holds classes, and this is the positive one"},
    [SOLVE_ENTRIES] = {"--entries", "FILE", "or the known entries of a matrix of low rank"},
    [SOLVE_PROBES] = {"--probes", "FILE", "in place of A: a row a measures a matrix X by a' X a"},
    [SOLVE_SET] = {"--set", "NAME=VALUE",
                   "a number for a param, a file for a vector or a matrix,\n"
                   "                          or a column for a vector over the rows; may repeat",
                   .repeats = true},
    [SOLVE_CATEGORICAL] = {"--categorical", "COLUMN,...",
                           "make indicators of these codes, as is done for words",
                           .heading = "Preparing the data"},
    [SOLVE_DROP_MISSING] = {"--drop-missing", .help = "leave out the rows that lack a value"},
    [SOLVE_STANDARDIZE] = {"--standardize",
                           .help = "give the columns one scale; x keeps the file's units"},
    [SOLVE_SIGMA] = {"--sigma", "S",
                     "the misfit allowed; 10% is a tenth of the way from the\n"
                     "                          least misfit to that of the empty model",
                     .heading = "Solving"},
    [SOLVE_PENALTY_WEIGHT] =
        {"--penalty-weight", "W",
         "or minimize misfit + W * objective; 10% is a tenth of\n"
         "                          the least weight that gives the empty model"},
    [SOLVE_BUDGET] =
        {"--budget", "T",
         "or minimize the misfit, with an objective of at most T;\n"
         "                          10% is a tenth of the way to that of the best fit"},
    [SOLVE_PATH] = {"--path", "N",
                    "N values, from the empty model to S, W or T\n"
                    "                          (default: to a sigma of 1%)"},
    [SOLVE_TOL] = {"--tol", "T", "the relative tolerance (default: 1e-6)"},
    [SOLVE_METHOD] = {"--method", "auto|cp|cp-primal",
                      "the last two are Chambolle-Pock alone (default: auto)"},
    [SOLVE_MAX_ITERATIONS] = {"--max-iterations", "N", "for each point of a path"},
    [SOLVE_TIME_LIMIT] = {"--time-limit", "SECONDS", "for all of them together"},
    [SOLVE_WORKING_SET_LIMIT] = {"--working-set-limit", "N",
                                 "numbers for copied columns and factors (default: 2^24)"},
    [SOLVE_RANK_LIMIT] = {"--rank-limit", "N", "the most columns that factors may have"},
    [SOLVE_JSON] = {"--json", .help = "print everything, as one JSON object", .heading = "Output"},
    [SOLVE_OUT] = {"--out", "FILE", "write the coefficients as CSV, or FILE.json as JSON"},
    [SOLVE_REPORT] = {"--report", "FILE.html", "write a page with the answer, plots and the proof"},
    [SOLVE_HEADER] = {"--header", "ROW|none", "the row that names the columns",
                      .heading = "For a table that leaves room for doubt"},
    [SOLVE_DELIMITER] = {"--delimiter", "comma|semicolon|tab|space|pipe",
                         "what stands between cells"},
    [SOLVE_DECIMAL] = {"--decimal", "point|comma", "the decimal mark"},
    [SOLVE_ENCODING] = {"--encoding", "NAME", "such as windows-1251 or shift_jis"}};

const misnomer solve_misnomers[] = {
    {"--lambda", "the weight of the penalty is --penalty-weight W, on a misfit that is a sum over "
                 "the rows, not a mean"},
    {"--tau", "a limit on the objective is --budget T, and a spec's param, such as a quantile, is "
              "--set tau=NUMBER"},
    {"--weights", "a spec's vector is --set NAME=COLUMN or --set NAME=FILE"},
    {"--offset", "a spec's vector is --set NAME=COLUMN or --set NAME=FILE"},
    {0}};

/* Takes a character by its name among the option's choices, or as itself. */
static bool take_character(const argument *given, const char *characters, char *character,
                           failure *why) {
  int choice = -1;
  if (given->value && strlen(given->value) == 1 && strchr(characters, *given->value))
    *character = *given->value;
  else if (!take_choice(given, &choice, why))
    return false;
  if (choice >= 0)
    *character = characters[choice];
  return true;
}

static bool take_header(const argument *given, size_t *header, failure *why) {
  if (given->value && strcmp(given->value, "none") == 0) {
    *header = NO_HEADER;
    return true;
  }
  return take_count(given, 1, INT32_MAX, header, why) ||
         refuse_value(given, "the number of a row, from 1, or none", why);
}

static bool check_measurements(const argument *given, failure *why) {
  static const enum solve_option others[] = {SOLVE_A,           SOLVE_DATA,
                                             SOLVE_PROBES,      SOLVE_CATEGORICAL,
                                             SOLVE_STANDARDIZE, SOLVE_WORKING_SET_LIMIT};
  const argument *own = &given[given[SOLVE_ENTRIES].value ? SOLVE_ENTRIES : SOLVE_PROBES];
  for (size_t k = 0; k < sizeof others / sizeof *others; k++)
    if (given[others[k]].value && &given[others[k]] != own)
      return failed(why, "%s does not go with %s", given[others[k]].option->name,
                    own->option->name);
  if (given[SOLVE_ENTRIES].value)
    return !given[SOLVE_B].value || failed(why, "--entries holds the values, so --b has no use");
  if (given[SOLVE_RESPONSE].value || given[SOLVE_DROP_MISSING].value)
    return failed(why,
                  "--response and --drop-missing do not go with --probes, whose b is --b FILE");
  return given[SOLVE_B].value || failed(why, "--b FILE is missing");
}

static bool check_files(const argument *given, failure *why) {
  if (given[SOLVE_ENTRIES].value || given[SOLVE_PROBES].value)
    return check_measurements(given, why);
  if (given[SOLVE_RANK_LIMIT].value)
    return failed(why, "--rank-limit goes with --entries or --probes");
  bool has_a = given[SOLVE_A].value, has_b = given[SOLVE_B].value;
  if (given[SOLVE_DATA].value)
    return !(has_a || has_b) || failed(why, "give either --data, or --A and --b, not both");
  if (!has_a && !has_b)
    return failed(why, "solve needs data: --data FILE --response COLUMN, or --A FILE --b FILE");
  if (!has_b)
    return failed(why, "--b FILE is missing");
  if (given[SOLVE_DROP_MISSING].value)
    return failed(why, "--drop-missing needs A and b in one table: --data FILE");
  if (!has_a &&
      (given[SOLVE_COLUMNS].value || given[SOLVE_IGNORE].value || given[SOLVE_CATEGORICAL].value))
    return failed(why,
                  "--categorical, --columns and --ignore need a matrix: --A FILE or --data FILE");
  return !given[SOLVE_RESPONSE].value || failed(why, "--response goes with --data, not with --b");
}

bool take_data_request(const argument *given, data_request *request, failure *why) {
  *request =
      (data_request){.matrix_path = given[given[SOLVE_DATA].value ? SOLVE_DATA : SOLVE_A].value,
                     .b_path = given[SOLVE_B].value,
                     .positive = given[SOLVE_POSITIVE].value,
                     .assignments = given[SOLVE_SET].values,
                     .assignment_count = given[SOLVE_SET].count,
                     .standardize = given[SOLVE_STANDARDIZE].value != NULL,
                     .reading = {.encoding = given[SOLVE_ENCODING].value,
                                 .response = given[SOLVE_RESPONSE].value,
                                 .columns = given[SOLVE_COLUMNS].value,
                                 .ignore = given[SOLVE_IGNORE].value,
                                 .categorical = given[SOLVE_CATEGORICAL].value,
                                 .drop_missing = given[SOLVE_DROP_MISSING].value != NULL}};
  if (given[SOLVE_ENTRIES].value || given[SOLVE_PROBES].value) {
    request->measuring = given[SOLVE_ENTRIES].value ? BY_ENTRIES : BY_PROBES;
    request->matrix_path = given[given[SOLVE_ENTRIES].value ? SOLVE_ENTRIES : SOLVE_PROBES].value;
  }
  read_options *reading = &request->reading;
  return check_files(given, why) && take_header(&given[SOLVE_HEADER], &reading->header, why) &&
         take_character(&given[SOLVE_DELIMITER], ",;\t |", &reading->delimiter, why) &&
         take_character(&given[SOLVE_DECIMAL], ".,", &reading->decimal, why);
}

static bool take_number(const argument *given, run_request *request, failure *why) {
  span written = span_of(given->value ? given->value : "1%");
  request->is_share = written.end[-1] == '%';
  written.end -= request->is_share;
  if (!parse_number(written, '.', &request->number) || !(request->number >= 0) ||
      !(request->number <= (request->is_share ? 100 : DBL_MAX)))
    return refuse_value(given, "a number that is not negative, or a share from 0% to 100%", why);
  request->number = fabs(request->number) / (request->is_share ? 100 : 1);
  return request->number > 0 || request->form != PG_BY_PENALTY_WEIGHT || !request->path_length ||
         failed(why, "the weights of a path fall by equal ratios, and so cannot reach 0; "
                     "try --penalty-weight 0.1%%");
}

static bool take_form(const argument *given, run_request *request, failure *why) {
  static const enum solve_option options[FORM_COUNT] = {[PG_BY_SIGMA] = SOLVE_SIGMA,
                                                        [PG_BY_PENALTY_WEIGHT] =
                                                            SOLVE_PENALTY_WEIGHT,
                                                        [PG_BY_BUDGET] = SOLVE_BUDGET};
  const argument *chosen = &given[SOLVE_SIGMA];
  for (pg_form form = PG_BY_PENALTY_WEIGHT; form <= PG_BY_BUDGET; form++) {
    const argument *other = &given[options[form]];
    if (!other->value)
      continue;
    if (chosen->value)
      return failed(why, "give either %s or %s, not both", chosen->option->name,
                    other->option->name);
    chosen = other;
    request->form = form;
  }
  if (!chosen->value && !request->path_length)
    return failed(
        why,
        "solve needs --sigma S, the misfit to allow, or else --penalty-weight W or --budget T. "
        "If you do not know it, try --sigma 10%%, or see the trade-off with --path 20");
  return take_number(chosen, request, why);
}

static bool take_settings(const argument *given, pg_settings *settings, failure *why) {
  static const pg_method methods[] = {PG_AUTO, PG_CP, PG_CP_PRIMAL};
  *settings = pg_default_settings();
  size_t iterations = (size_t)settings->max_iterations;
  int method = 0;
  if (!take_positive(&given[SOLVE_TOL], &settings->tol, why) ||
      !take_positive(&given[SOLVE_TIME_LIMIT], &settings->time_limit, why) ||
      !take_count(&given[SOLVE_MAX_ITERATIONS], 1, INT32_MAX, &iterations, why) ||
      !take_choice(&given[SOLVE_METHOD], &method, why))
    return false;
  settings->max_iterations = (long)iterations;
  settings->method = methods[method];
  return settings->tol < 1 || refuse_value(&given[SOLVE_TOL], "a number below 1", why);
}

bool take_run_request(const argument *given, run_request *request, failure *why) {
  *request = (run_request){0};
  return take_count(&given[SOLVE_PATH], 2, LONGEST_PATH, &request->path_length, why) &&
         take_count(&given[SOLVE_WORKING_SET_LIMIT], 1, LARGEST_WORKING_SET,
                    &request->working_set_limit, why) &&
         take_count(&given[SOLVE_RANK_LIMIT], 1, INT32_MAX, &request->rank_limit, why) &&
         take_form(given, request, why) && take_settings(given, &request->settings, why);
}
