/* SPDX-License-Identifier: MIT */
#include "thousands.h"

#include "notation.h"

#include <math.h>

/* A column that has had only whole numbers below a thousand. */
typedef struct {
  guint column, channel;
  gdouble most;
} Suspect;

struct CsvThousands {
  const CsvLayout *layout;
  const TextOutput *output;
  guint count;
  Suspect suspects[];
};

CsvThousands *
csv_thousands_new (const CsvLayout *layout, const TextOutput *output)
{
  CsvThousands *self;

  /* Whoever parts cells with commas has the point for decimals. */
  if (layout->separator == ',')
    return NULL;
  self = g_malloc (sizeof *self + layout->width * sizeof (Suspect));
  *self = (CsvThousands){layout, output, 0};
  for (guint i = 0; i < layout->width; i++) {
    const CsvColumn *column = &layout->columns[i];

    if (column->role == CSV_ROLE_CHANNEL && column->notation.either)
      self->suspects[self->count++] = (Suspect){i, column->channel, 0};
  }
  return self;
}

void
csv_thousands_free (CsvThousands *self)
{
  g_free (self);
}

static gboolean
may_be_thousands (const Suspect *suspect, gdouble size)
{
  return size > 1 && fabs (remainder (size * 1000, 1)) < 1e-6 &&
      csv_notation_is_drop (suspect->most, size);
}

static void
warn (const CsvThousands *self, const Suspect *suspect, gdouble value)
{
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];

  TEXT_WARN (self->output, SPLINE_FACTS ("guess"),
      "Column \"%s\" has whole numbers up to %.0f and then %s, which is read "
      "as a decimal. If the point marks thousands, set {decimal}=comma.",
      self->layout->columns[suspect->column].name, suspect->most,
      g_ascii_formatd (number, sizeof number, "%.3f", value));
}

gboolean
csv_thousands_watch (CsvThousands *self, const gdouble *values)
{
  for (guint i = self->count; i-- > 0;) {
    Suspect *suspect = &self->suspects[i];
    const gdouble size = fabs (values[suspect->channel]);

    if (size < 1000 && size == (gint) size) {
      suspect->most = MAX (suspect->most, size);
    } else if (may_be_thousands (suspect, size)) {
      warn (self, suspect, values[suspect->channel]);
      return FALSE;
    } else if (!isnan (size)) {
      *suspect = self->suspects[--self->count];
    }
  }
  return self->count > 0;
}
