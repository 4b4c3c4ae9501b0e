/* Counts Langford sequences as people do by hand: fill the leftmost hole with each unused digit that fits.
 * No symmetry is broken. Usage: langford COPIES DIGITS */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* The places of each digit's copies when the first is at place 0. */
static uint64_t patterns[64];

/* `holes` is shifted so that the leftmost hole is bit 0. */
static uint64_t count(uint64_t holes, uint64_t unused) {
  /* The largest digit left needs room for its last copy. */
  if (patterns[63 - __builtin_clzll(unused)] > holes) return 0;
  uint64_t total = 0;
  /* Only digits whose second copy falls in a hole are tried. */
  for (uint64_t rest = unused & holes >> 2; rest; rest &= rest - 1) {
    const int digit = __builtin_ctzll(rest);
    if (patterns[digit] & ~holes) continue;
    const uint64_t left = holes ^ patterns[digit];
    total += left ? count(left >> __builtin_ctzll(left), unused ^ (UINT64_C(1) << digit)) : 1;
  }
  return total;
}

int main(int argc, char **argv) {
  const int copies = argc == 3 ? atoi(argv[1]) : 0, digits = argc == 3 ? atoi(argv[2]) : 0;
  if (copies < 2 || copies > 63 || digits < 1 || digits > 31 || copies * digits > 63 ||
      (copies - 1) * (digits + 1) > 63) {
    fputs("error: give COPIES (2 or more) and DIGITS, for at most 63 places\n", stderr);
    return 2;
  }
  for (int digit = 0; digit < digits; digit++)
    for (int copy = 0; copy < copies; copy++) patterns[digit] |= UINT64_C(1) << (copy * (digit + 2));

  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  const uint64_t solutions = count((UINT64_C(1) << (copies * digits)) - 1, (UINT64_C(1) << digits) - 1);
  clock_gettime(CLOCK_MONOTONIC, &end);
  const double seconds = (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec) / 1e9;
  printf("{\"solutions\": %llu, \"seconds\": %f, \"complete\": true}\n", (unsigned long long)solutions, seconds);
}
