/* SPDX-License-Identifier: MIT */
/* The vector types of the instruction set TEXT_ISA. A lane holds a double, or
 * eight characters with the first in its lowest byte. */
#ifndef TEXT_LANES_H
#define TEXT_LANES_H

#include <stdbool.h>

#include "kernels.h"

#if defined(__AVX512BW__)
#include <immintrin.h>
#define VECTOR_BYTES 64
#elif defined(__AVX2__)
#include <immintrin.h>
#define VECTOR_BYTES 32
#else
#include <arm_neon.h>
#define VECTOR_BYTES 16
#endif

#define LANES (VECTOR_BYTES / 8)

#define PASTE(name, isa) text_##name##_##isa
#define KERNEL_OF(name, isa) PASTE (name, isa)
#define KERNEL(name) KERNEL_OF (name, TEXT_ISA)

typedef double Reals __attribute__ ((vector_size (VECTOR_BYTES)));
typedef uint64_t Words __attribute__ ((vector_size (VECTOR_BYTES)));
typedef uint32_t Quads __attribute__ ((vector_size (VECTOR_BYTES)));
typedef uint16_t Pairs __attribute__ ((vector_size (VECTOR_BYTES)));
typedef int8_t Bytes __attribute__ ((vector_size (VECTOR_BYTES)));

#define SIGN_BIT ((uint64_t) 1 << 63)
#define ASCII_ZEROS 0x3030303030303030

static inline Words
load (const void *from)
{
  Words words;

  memcpy (&words, from, sizeof words);
  return words;
}

static inline void
store (void *to, Words words)
{
  memcpy (to, &words, sizeof words);
}

static inline Reals
reals (double value)
{
  return value - (Reals){0};
}

/* @a * @b + @c, rounded once. */
static inline Reals
fused (Reals a, Reals b, Reals c)
{
#if VECTOR_BYTES == 64
  return _mm512_fmadd_pd (a, b, c);
#elif VECTOR_BYTES == 32
  return _mm256_fmadd_pd (a, b, c);
#else
  return vfmaq_f64 (c, a, b);
#endif
}

static inline Words
greater_bytes (Words a, Words b)
{
#if VECTOR_BYTES == 64
  return (Words) _mm512_max_epu8 ((__m512i) a, (__m512i) b);
#elif VECTOR_BYTES == 32
  return (Words) _mm256_max_epu8 ((__m256i) a, (__m256i) b);
#else
  return (Words) vmaxq_u8 ((uint8x16_t) a, (uint8x16_t) b);
#endif
}

/* A bit for each byte of a comparison. */
static inline uint64_t
bits_of (Bytes mask)
{
#if VECTOR_BYTES == 64
  return _mm512_movepi8_mask ((__m512i) mask);
#elif VECTOR_BYTES == 32
  return (uint32_t) _mm256_movemask_epi8 ((__m256i) mask);
#else
  const Words bits = (Words) mask & 0x8040201008040201;

  return vaddv_u8 (vcreate_u8 (bits[0])) | vaddv_u8 (vcreate_u8 (bits[1])) << 8;
#endif
}

static inline bool
any_of (Words mask)
{
  return bits_of ((Bytes) mask) != 0;
}

static inline Words
choose (Words mask, Words yes, Words no)
{
  return (mask & yes) | (~mask & no);
}

/* Ten to the @n, which is exact up to 22. */
static inline Reals
power_of_ten (Words n)
{
  static const double squares[] = {1e1, 1e2, 1e4, 1e8, 1e16};
  Reals f[5];

  for (int bit = 0; bit < 5; bit++)
    f[bit] = (Reals) choose ((Words) ((n & 1 << bit) != 0),
        (Words) reals (squares[bit]), (Words) reals (1));
  return f[0] * f[1] * (f[2] * f[3]) * f[4];
}

/* Of a text in three words, how many characters follow each one of @word. */
static inline Bytes
places_in (int word)
{
  return (Bytes) ((Words){0} + 0x0001020304050607) + (int8_t) (16 - 8 * word);
}

#endif
