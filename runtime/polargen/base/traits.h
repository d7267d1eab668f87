/* What a solver holds.
 *
 * The library holds everything. A standalone source has only the traits of its spec: it leaves out
 * each module and section that is under another one, and each `if` whose condition starts with one.
 * So those are the only two ways in which a trait may be used. */
#ifndef PG_TRAITS_H
#define PG_TRAITS_H

/* Of the problem. */
#define PG_HAS_STACK 1       /* it is more than one function of x and one of the fit */
#define PG_HAS_INTERCEPT 1   /* the fit has one */
#define PG_HAS_SIGNS 1       /* the misfit is not of the residual */
#define PG_HAS_OUTLIERS 1    /* the misfit may have straight tails */
#define PG_HAS_RADIAL 1      /* the misfit is the 2-norm */
#define PG_HAS_PERSPECTIVE 1 /* f is no gauge, or there are bounds, so the dual has an alpha */
#define PG_HAS_CURVED_SETS 1 /* a function's domain or minimisers may be no box */
#define PG_HAS_COMPLEX 1     /* A, b and x are */
#define PG_HAS_RESPONSES 1   /* b and x have a column for each */
#define PG_HAS_LOW_RANK 1    /* x is a matrix that is held as factors */

/* Of the layouts that A may have, beside the dense ones. */
#define PG_HAS_SPARSE 1
#define PG_HAS_CALLBACKS 1

/* Of the plan. problem/model.h has each as a bit too, by which a linked solver keeps to its own. */
#define PG_HAS_CP 1
#define PG_HAS_NEWTON 1
#define PG_HAS_INTERIOR 1
#define PG_HAS_SWEEPS 1     /* coordinate steps on x */
#define PG_HAS_ROW_SWEEPS 1 /* and on y */
#define PG_HAS_GRADIENT_STEPS 1
#define PG_HAS_WORKING_SET 1
#define PG_HAS_FOLDS 1 /* a working set of rows */
#define PG_HAS_SPARSE_FACTOR 1
#define PG_HAS_FITS 1    /* minimisations of the misfit alone */
#define PG_HAS_REPAIRS 1 /* of a y that must meet equations */

/* Only the library can be lent threads. */
#define PG_HAS_TEAM 1

/* These follow from the others. */
#define PG_HAS_SYSTEM 1       /* Newton or the interior method, and with them the range of sigma */
#define PG_HAS_FACTORS 1      /* dense ones, for a system or for a function of blocks */
#define PG_HAS_GROUP_SWEEPS 1 /* those steps, for a group norm */
#define PG_HAS_TURNS 1        /* either kind of coordinate step, and a copy of A for it to read */
#define PG_HAS_DESCENT 1      /* those, or gradient steps */
#define PG_HAS_WIDTH 1        /* several numbers of x for each column of A */
#define PG_HAS_COLUMNS 1      /* copies of K's columns */

#endif
