#include "polargen/functions/joint_norm.h"

#include "polargen/functions/moduli.h"
#include "polargen/functions/norm1.h"

void pg_joint_norm(pg_function *h) {
  pg_moduli(h, pg_more(h->width, 1), pg_norm1, false);
}
