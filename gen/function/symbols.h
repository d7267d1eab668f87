/* The variables in which functions of one entry are written. Kernels use the same names. */
#ifndef GEN_FUNCTION_SYMBOLS_H
#define GEN_FUNCTION_SYMBOLS_H

#include "expr/expr.h"

#define ENTRY ex_variable("r")     /* the argument of h */
#define SLOPE ex_variable("s")     /* the argument of h* */
#define POINT ex_variable("p")     /* the argument of the prox */
#define STEP ex_variable("theta")  /* its step */
#define DATUM ex_variable("b")     /* an entry of b */
#define SIGMA ex_variable("sigma") /* the bound of the main constraint */

#endif
