/* SPDX-License-Identifier: MIT */
#include "types.h"

#include <math.h>
#include <string.h>

#define DEFINE_READER(name, type)                                              \
  static gdouble read_##name (const guint8 *bytes)                             \
  {                                                                            \
    type value;                                                                \
                                                                               \
    memcpy (&value, bytes, sizeof value);                                      \
    return (gdouble) value;                                                    \
  }

DEFINE_READER (int8, gint8)
DEFINE_READER (uint8, guint8)
DEFINE_READER (int16, gint16)
DEFINE_READER (uint16, guint16)
DEFINE_READER (int32, gint32)
DEFINE_READER (uint32, guint32)
DEFINE_READER (int64, gint64)
DEFINE_READER (uint64, guint64)
DEFINE_READER (float32, gfloat)
DEFINE_READER (float64, gdouble)

/* IEEE 754 binary16, which C11 lacks. */
static gdouble
read_float16 (const guint8 *bytes)
{
  const gint bits = bytes[0] | bytes[1] << 8;
  const gint exponent = bits >> 10 & 31, fraction = bits & 1023;
  const gdouble sign = bits >> 15 ? -1 : 1;

  if (exponent == 31)
    return fraction ? (gdouble) NAN : sign * (gdouble) INFINITY;
  return sign *
      (exponent ? ldexp (1024 + fraction, exponent - 25)
                : ldexp (fraction, -24));
}

const ConvertType *
convert_type_by_name (const gchar *name)
{
  static const ConvertType types[] = {
      {"int8", 1, read_int8},
      {"uint8", 1, read_uint8},
      {"int16", 2, read_int16},
      {"uint16", 2, read_uint16},
      {"int32", 4, read_int32},
      {"uint32", 4, read_uint32},
      {"int64", 8, read_int64},
      {"uint64", 8, read_uint64},
      {"float16", 2, read_float16},
      {"float32", 4, read_float32},
      {"float64", 8, read_float64},
  };

  for (gsize i = 0; i < G_N_ELEMENTS (types); i++)
    if (g_ascii_strcasecmp (name, types[i].name) == 0)
      return &types[i];
  return NULL;
}
