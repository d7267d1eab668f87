#include "base/hash.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { BLOCK = 64, ROUNDS = 64, WORDS = 8 };

typedef struct hasher {
  uint32_t state[WORDS], constants[ROUNDS];
} hasher;

static unsigned next_prime(unsigned n) {
  unsigned divisor = 2;
  for (n++; divisor * divisor <= n; divisor++)
    if (n % divisor == 0) {
      n++;
      divisor = 1;
    }
  return n;
}

static uint32_t fraction_bits(double x) {
  return (uint32_t)ldexp(x - floor(x), 32);
}

/* FIPS 180-4 takes its constants from the square and cube roots of the first primes. */
static hasher start(void) {
  hasher h;
  unsigned prime = 1;
  for (size_t i = 0; i < ROUNDS; i++) {
    prime = next_prime(prime);
    h.constants[i] = fraction_bits(cbrt(prime));
    if (i < WORDS)
      h.state[i] = fraction_bits(sqrt(prime));
  }
  return h;
}

static uint32_t turn(uint32_t x, unsigned by) {
  return x >> by | x << (32 - by);
}

static void expand(const unsigned char *block, uint32_t *w) {
  for (size_t i = 0; i < 16; i++, block += 4)
    w[i] = (uint32_t)block[0] << 24 | (uint32_t)block[1] << 16 | (uint32_t)block[2] << 8 | block[3];
  for (size_t i = 16; i < ROUNDS; i++) {
    uint32_t far = w[i - 15], near = w[i - 2];
    w[i] = w[i - 16] + (turn(far, 7) ^ turn(far, 18) ^ far >> 3) + w[i - 7] +
           (turn(near, 17) ^ turn(near, 19) ^ near >> 10);
  }
}

static void absorb(hasher *h, const unsigned char *block) {
  uint32_t w[ROUNDS], v[WORDS];
  expand(block, w);
  memcpy(v, h->state, sizeof v);
  for (size_t i = 0; i < ROUNDS; i++) {
    uint32_t a = v[0], e = v[4];
    uint32_t choice = v[7] + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + ((e & v[5]) ^ (~e & v[6])) +
                      h->constants[i] + w[i];
    uint32_t majority =
        (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & v[1]) ^ (a & v[2]) ^ (v[1] & v[2]));
    for (size_t k = WORDS - 1; k > 0; k--)
      v[k] = v[k - 1];
    v[4] += choice;
    v[0] = choice + majority;
  }
  for (size_t k = 0; k < WORDS; k++)
    h->state[k] += v[k];
}

/* The last bytes, a one bit, zeros, and the length in bits. */
static void absorb_tail(hasher *h, const unsigned char *bytes, size_t count) {
  unsigned char tail[2 * BLOCK] = {0};
  size_t rest = count % BLOCK, length = rest < BLOCK - 8 ? BLOCK : 2 * BLOCK;
  for (size_t i = 0; i < rest; i++)
    tail[i] = bytes[count - rest + i];
  tail[rest] = 0x80;
  for (size_t i = 0; i < 8; i++)
    tail[length - 1 - i] = (unsigned char)((uint64_t)count * 8 >> 8 * i);
  for (size_t at = 0; at < length; at += BLOCK)
    absorb(h, tail + at);
}

digest hash_bytes(const void *bytes, size_t count) {
  hasher h = start();
  for (size_t at = 0; at + BLOCK <= count; at += BLOCK)
    absorb(&h, (const unsigned char *)bytes + at);
  absorb_tail(&h, bytes, count);
  digest result;
  for (size_t k = 0; k < WORDS; k++)
    (void)snprintf(result.hex + 8 * k, 9, "%08x", (unsigned)h.state[k]);
  return result;
}
