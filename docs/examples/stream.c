/* SPDX-License-Identifier: MIT */
/*
 * Resamples a made-up sensor with an unsteady clock to 50 Hz, with the core alone.
 *
 *     cc stream.c $(pkg-config --cflags --libs natspline) -lm
 */
#include <math.h>
#include <natspline.h>
#include <stdio.h>

#define CHANNELS 2
#define CAPACITY 256

static void print_what_is_ready(natspline_stream *const stream)
{
    int64_t times[CAPACITY];
    double values[CAPACITY * CHANNELS];
    const char *warning;
    size_t count;

    while ((count = natspline_stream_pull(stream, times, values, CAPACITY, NULL)))
        for (size_t row = 0; row < count; row++)
            printf("%g,%.9g,%.9g\n", (double)times[row] / NATSPLINE_SECOND, values[row * CHANNELS],
                   values[row * CHANNELS + 1]);
    while ((warning = natspline_stream_next_warning(stream)))
        fprintf(stderr, "warning: %s\n", warning);
}

int main(void)
{
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    natspline_stream *stream;
    natspline_error error;

    options.rate_numerator = 50;
    natspline_status status = natspline_stream_new(&stream, CHANNELS, NULL, &options, &error);

    puts("time (s),sin,cos");
    for (int i = 0; i <= 500 && status == NATSPLINE_OK; i++) {
        const double seconds = (i + 0.3 * sin(i)) / 50;
        const int64_t time = llround(seconds * NATSPLINE_SECOND);
        const double row[CHANNELS] = {sin(seconds), cos(seconds)};
        status = natspline_stream_push(stream, &time, row, 1, &error);
        print_what_is_ready(stream);
    }
    if (status == NATSPLINE_OK) {
        status = natspline_stream_drain(stream, &error);
        print_what_is_ready(stream);
    }

    if (status != NATSPLINE_OK)
        fprintf(stderr, "%s\n", error.message);
    natspline_stream_free(stream);
    return status != NATSPLINE_OK;
}
