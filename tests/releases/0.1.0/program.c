/* SPDX-License-Identifier: MIT */
/* Written against release 0.1.0. Every curve here is the line 1 + 2t, or a constant. */
#include <math.h>
#include <natspline.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SECOND NATSPLINE_SECOND
#define CHECK(condition) check(condition, #condition)

static void check(const bool holds, const char *const condition)
{
    if (holds)
        return;
    fprintf(stderr, "does not hold: %s\n", condition);
    exit(1);
}

static bool near(const double found, const double wanted)
{
    return fabs(found - wanted) < 1e-6;
}

static const int64_t times[] = {0, SECOND / 2, 2 * SECOND, 2 * SECOND, 3 * SECOND};
static const double values[] = {1, 2, 5, 5, 7};

static void whole_record(void)
{
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    natspline_spline *spline;
    natspline_error error;
    fit.degree = 4;
    CHECK(natspline_spline_fit(&spline, times, values, 3, 1, &fit, &error) ==
          NATSPLINE_ERROR_OPTION);
    CHECK(strstr(error.message, "degree=4 cannot work"));

    fit.degree = 3;
    CHECK(!natspline_spline_fit(&spline, times, values, 3, 1, &fit, &error));
    double value;
    CHECK(!natspline_spline_evaluate(spline, 0, (int64_t[]){SECOND}, 1, &value));
    CHECK(near(value, 3) && natspline_spline_degree(spline) == 3);
    natspline_spline_free(spline);
}

static void stream(void)
{
    natspline_stream_options options = NATSPLINE_STREAM_OPTIONS_INIT;
    natspline_stream *s;
    options.rate_numerator = 2;
    CHECK(!natspline_stream_new(&s, 1, NULL, &options, NULL));
    CHECK(!natspline_stream_push(s, times, values, 5, NULL) && !natspline_stream_drain(s, NULL));

    int64_t instants[8];
    double rows[8];
    unsigned flags;
    CHECK(natspline_stream_pull(s, instants, rows, 8, &flags) == 7);
    CHECK(flags == (NATSPLINE_PULL_DISCONTINUOUS | NATSPLINE_PULL_NEW_TIMELINE));
    for (int i = 0; i < 7; i++)
        CHECK(instants[i] == i * SECOND / 2 && near(rows[i], 1 + i));
    CHECK(natspline_stream_count(s, NATSPLINE_COUNT_MERGED) == 1);
    CHECK(strstr(natspline_stream_next_warning(s), "sample 4 repeats the stamp 2 s"));
    CHECK(!natspline_stream_next_warning(s));
    natspline_stream_free(s);
}

static void audio(void)
{
    natspline_audio_options options = NATSPLINE_AUDIO_OPTIONS_INIT;
    natspline_audio *a;
    options.input_rate = 8000;
    options.rate_numerator = 12000;
    CHECK(!natspline_audio_new(&a, 1, &options, NULL));

    float in[800], out[1300];
    for (int i = 0; i < 800; i++)
        in[i] = 0.5f;
    CHECK(!natspline_audio_push(a, NATSPLINE_NO_TIME, (const void *[]){in}, 800, NULL));
    CHECK(!natspline_audio_drain(a, NULL));
    CHECK(natspline_audio_pull(a, (void *[]){out}, 1300) == 1200);
    CHECK(fabs(out[600] - 0.5) < 1e-4 && natspline_audio_time(a, 600) == SECOND / 20);
    natspline_audio_free(a);
}

static void path(void)
{
    natspline_path_options options = NATSPLINE_PATH_OPTIONS_INIT;
    natspline_path *p;
    options.spacing = NATSPLINE_SPACING_ARC_LENGTH;
    CHECK(!natspline_path_fit(&p, (double[]){0, 0, 3, 4}, 2, 2, NULL, &options, NULL));
    CHECK(near(natspline_path_extent(p), 5));
    natspline_path_free(p);
}

int main(void)
{
    whole_record();
    stream();
    audio();
    path();
    return 0;
}
