/* SPDX-License-Identifier: MIT */
#include "fit/banded.h"

#include <math.h>

static void swap(double *const a, double *const b, const size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const double kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
}

/* Rows column ... end - 1 all start at `column`. Those below the pivot then start one later. */
static void eliminate_column(const nat_banded *const s, const size_t column, const size_t end)
{
    const size_t width = s->width, channels = s->channels;
    double *const pivot = s->entries + column * width, *const side = s->sides + column * channels;

    size_t best = column;
    for (size_t row = column + 1; row < end; row++)
        if (fabs(s->entries[row * width]) > fabs(s->entries[best * width]))
            best = row;
    if (best != column) {
        swap(pivot, s->entries + best * width, width);
        swap(side, s->sides + best * channels, channels);
    }

    for (size_t row = column + 1; row < end; row++) {
        double *const entries = s->entries + row * width;
        const double factor = entries[0] / pivot[0];
        for (size_t j = 1; j < width; j++)
            entries[j - 1] = entries[j] - factor * pivot[j];
        entries[width - 1] = 0;
        for (size_t c = 0; c < channels; c++)
            s->sides[row * channels + c] -= factor * side[c];
    }
}

void nat_banded_solve(const nat_banded *const s)
{
    for (size_t column = 0, end = 0; column < s->size; column++) {
        while (end < s->size && s->starts[end] <= (double)column)
            end++;
        eliminate_column(s, column, end);
    }
    for (size_t row = s->size; row--;) {
        const double *const entries = s->entries + row * s->width;
        const size_t width = s->width < s->size - row ? s->width : s->size - row;
        double *const side = s->sides + row * s->channels;
        for (size_t c = 0; c < s->channels; c++) {
            double sum = side[c];
            for (size_t j = width - 1; j > 0; j--)
                sum -= entries[j] * side[j * s->channels + c];
            side[c] = sum / entries[0];
        }
    }
}
