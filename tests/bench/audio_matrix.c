/* SPDX-License-Identifier: MIT */
/*
 * The common conversions, channel counts, formats and call sizes, beside the peers.
 * Arguments choose cells by the words of their lines, as in: q7 48000:16000 1ch,2ch F32 64
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "audio_peers.h"
#include "core/audio_tones.h"
#include "random.h"

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

#define ROUNDS 15
#define STRETCH 2048     /* input frames, which a lap goes over again and again, in the cache */
#define LAP_FRAMES 20000 /* at the lower rate: several of anyone's blocks */
#define MEASURED 1024
#define LABEL_SIZE 48

static const int conversions[][2] = {{44100, 48000}, {48000, 44100},  {48000, 16000},
                                     {16000, 48000}, {8000, 48000},   {96000, 48000},
                                     {48000, 96000}, {192000, 44100}, {44100, 47999}};
static const int channel_counts[] = {1, 2, 8}, calls[] = {1024, 64};
static const char *const format_names[] = {"F32", "F64", "S16"};

/* Ours at low delay and in blocks, then the peers. */
#define OURS 2
#define MOST_PEERS 2

typedef struct entrant {
    const char *label, *name;
    int setting;
    double least_snr; /* in floats or doubles */
} entrant;

typedef struct contest {
    int quality;
    const char *formats;
    double least_snr;
    double target; /* for every cell, against the first peer */
    entrant peers[MOST_PEERS];
} contest;

/* Quality 10 is the lowest that is as clean in doubles as soxr VHQ. */
static const contest contests[] = {
    {4,
     "F32 S16 F64",
     110,
     1.5,
     {{"GStreamer 4", "gstreamer", 4, 70}, {"swresample", "swresample", 0, 30}}},
    {7, "F32 S16", 133, 1, {{"soxr HQ", "soxr", 0, 120}}},
    {10, "F32 S16", 148, 1, {{"soxr VHQ", "soxr", 1, 140}}},
    {10, "F64", 190, 1, {{"soxr VHQ", "soxr", 1, 140}}},
};

/* Rounding to 16 bits leaves 97 dB, and less where the filter's weights are rounded too. */
#define LEAST_S16_SNR(least) fmin((least)-25, 90)

typedef struct runner {
    entrant who;
    peer *resampler;
    double snr, nanoseconds, milliseconds;
} runner;

/* Of a peer's time over ours. */
typedef struct tally {
    int cells, lost, missed;
    double log_sum, worst;
    char worst_cell[LABEL_SIZE];
} tally;

static double input[STRETCH * 8], output[1 << 20];

static void put(natspline_format format, size_t index, double value)
{
    if (format == NATSPLINE_FORMAT_S16)
        ((int16_t *)input)[index] = (int16_t)lrint(value * 32768);
    else if (format == NATSPLINE_FORMAT_F32)
        ((float *)input)[index] = (float)value;
    else
        input[index] = value;
}

static double get(natspline_format format, size_t index)
{
    if (format == NATSPLINE_FORMAT_S16)
        return ((int16_t *)output)[index] / 32768.0;
    return format == NATSPLINE_FORMAT_F32 ? ((float *)output)[index] : output[index];
}

static double lower_rate(const peer_work *work)
{
    return fmin(work->in_rate, work->out_rate);
}

/* Fills the stretch with whole cycles of a tone near `share` of the lower rate; returns its hertz.
 */
static double fill_with_tone(const peer_work *work, double share)
{
    const int cycles = (int)(share * lower_rate(work) / work->in_rate * STRETCH - 1) | 1;
    for (int i = 0; i < STRETCH; i++) {
        const double value = TONE_LEVEL * sin(tone_phase(cycles, i, STRETCH));
        for (int channel = 0; channel < work->channels; channel++)
            put(work->format, (size_t)i * (size_t)work->channels + (size_t)channel, value);
    }
    return (double)cycles * work->in_rate / STRETCH;
}

/* The most input, in milliseconds, that a new resampler has not answered after a call. */
static double find_delay(peer *resampler, const peer_work *work)
{
    double owed = 0, most = 0;
    for (int frames = 0; frames < work->in_rate / 3; frames += work->call) {
        const size_t made = peer_run(resampler, input, (size_t)work->call, output, 0);
        owed += (double)work->call / work->in_rate - (double)made / work->out_rate;
        most = fmax(most, owed);
    }
    return 1000 * most;
}

/* The last channel, once all that was held before has come out. */
static tone_fit listen(peer *resampler, const peer_work *work, double frequency)
{
    const size_t settled = (size_t)(8000 * work->out_rate / lower_rate(work));
    const size_t channels = (size_t)work->channels;
    double heard[MEASURED] = {0};
    for (size_t frame = 0; frame < settled + MEASURED;) {
        const size_t made = peer_run(resampler, input, STRETCH, output, 0);
        for (size_t i = 0; i < made; i++, frame++) {
            if (frame >= settled && frame < settled + MEASURED)
                heard[frame - settled] = get(work->format, (i + 1) * channels - 1);
        }
    }
    return fit_tone(heard, MEASURED, 0, frequency, work->out_rate);
}

/* The worse of 5 and 18 kHz, or their like at other rates. False if anyone's is not as it should
 * be. */
static bool check_tones(runner *runners, size_t count, const peer_work *work)
{
    bool good = true;
    for (int high = 0; high < 2; high++) {
        const double frequency = fill_with_tone(work, (high ? 18 : 5) / 44.1);
        for (runner *each = runners; each < runners + count; each++) {
            const tone_fit fit = listen(each->resampler, work, frequency);
            const double least = each->who.least_snr;
            each->snr = fmin(each->snr, tone_snr(fit));
            good &= tone_snr(fit) >=
                    (work->format == NATSPLINE_FORMAT_S16 ? LEAST_S16_SNR(least) : least);
            good &= high || fabs(tone_gain(fit)) < 0.1;
        }
    }
    return good;
}

/* Time that other processes take is not counted. */
static double thread_nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

/* Nanoseconds an output frame. */
static double run_lap(peer *resampler, const peer_work *work)
{
    const double start = thread_nanoseconds();
    double made = 0;
    while (made < LAP_FRAMES * work->out_rate / lower_rate(work))
        made += (double)peer_run(resampler, input, STRETCH, output, 0);
    return (thread_nanoseconds() - start) / made;
}

static void race(runner *runners, size_t count, const peer_work *work)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < STRETCH * (size_t)work->channels; i++)
        put(work->format, i, random_between(&seed, -0.5, 0.5));
    for (int round = 0; round < ROUNDS; round++) {
        for (runner *each = runners; each < runners + count; each++)
            each->nanoseconds = fmin(each->nanoseconds, run_lap(each->resampler, work));
    }
}

static void note(tally *sum, double ratio, double target, const char *label)
{
    if (!sum->cells++ || ratio < sum->worst) {
        sum->worst = ratio;
        snprintf(sum->worst_cell, LABEL_SIZE, "%s", label);
    }
    sum->lost += ratio < 1;
    sum->missed += ratio < target;
    sum->log_sum += log(ratio);
}

static bool run_cell(const contest *rules, const peer_work *work, const char *label,
                     tally sums[MOST_PEERS][OURS])
{
    const entrant entrants[] = {{"low delay", "spline", rules->quality, rules->least_snr},
                                {"blocks", "spline-blocks", rules->quality, rules->least_snr},
                                rules->peers[0],
                                rules->peers[1]};
    runner runners[COUNT(entrants)];
    memset(input, 0, sizeof(input));
    size_t count = 0;
    for (const entrant *who = entrants; count < COUNT(entrants) && who->name; who++) {
        peer *const resampler = peer_new(who->name, who->setting, work);
        runners[count++] =
            (runner){*who, resampler, INFINITY, INFINITY, find_delay(resampler, work)};
    }
    const bool clean = check_tones(runners, count, work);
    race(runners, count, work);

    printf("%-29s", label);
    for (size_t i = 0; i < count; i++) {
        printf(" | %s %6.1f ns %3.0f dB %5.1f ms", runners[i].who.label, runners[i].nanoseconds,
               runners[i].snr, runners[i].milliseconds);
        for (size_t ours = 0; i >= OURS && ours < OURS; ours++) {
            const double ratio = runners[i].nanoseconds / runners[ours].nanoseconds;
            printf(" %5.2fx", ratio);
            note(&sums[i - OURS][ours], ratio, i == OURS ? rules->target : 0, label);
        }
        peer_free(runners[i].resampler);
    }
    puts(clean ? "" : " | A TONE IS WRONG");
    return clean;
}

/* Whether one of the comma-separated `choices` is a word of `label`. */
static bool is_among(const char *label, const char *choices)
{
    char words[LABEL_SIZE + 2], word[LABEL_SIZE];
    snprintf(words, sizeof(words), " %s ", label);
    for (size_t length; *choices; choices += length + (choices[length] == ',')) {
        length = strcspn(choices, ",");
        snprintf(word, sizeof(word), " %.*s ", (int)length, choices);
        if (strstr(words, word))
            return true;
    }
    return false;
}

static bool run_contest(const contest *rules, char **choices, tally sums[MOST_PEERS][OURS])
{
    bool clean = true;
    const size_t cells =
        COUNT(conversions) * COUNT(format_names) * COUNT(channel_counts) * COUNT(calls);
    for (size_t cell = 0; cell < cells; cell++) {
        size_t rest = cell;
        peer_work work = {.call = calls[rest % COUNT(calls)]};
        work.channels = channel_counts[(rest /= COUNT(calls)) % COUNT(channel_counts)];
        work.format = (natspline_format)((rest /= COUNT(channel_counts)) % COUNT(format_names));
        work.in_rate = conversions[rest /= COUNT(format_names)][0];
        work.out_rate = conversions[rest][1];
        char label[LABEL_SIZE];
        snprintf(label, sizeof(label), "q%d %d:%d %s %dch %d", rules->quality, work.in_rate,
                 work.out_rate, format_names[work.format], work.channels, work.call);
        bool chosen = strstr(rules->formats, format_names[work.format]);
        for (char **choice = choices; *choice; choice++)
            chosen &= is_among(label, *choice);
        if (chosen)
            clean &= run_cell(rules, &work, label, sums);
    }
    return clean;
}

static void sum_up(const contest *rules, tally sums[MOST_PEERS][OURS])
{
    for (size_t i = 0; i < MOST_PEERS * OURS; i++) {
        const tally *const sum = &sums[i / OURS][i % OURS];
        if (sum->cells)
            printf("%7d  %-11s  %-9s  %-11s  %5d  %4d  %6d  %5.2f  %5.2f  %s\n", rules->quality,
                   rules->formats, i % OURS ? "blocks" : "low delay", rules->peers[i / OURS].label,
                   sum->cells, sum->lost, sum->missed, exp(sum->log_sum / sum->cells), sum->worst,
                   sum->worst_cell);
    }
}

/* One set of kernels' results. */
typedef struct matrix {
    const char *kernels;
    tally sums[COUNT(contests)][MOST_PEERS][OURS];
} matrix;

static bool run_matrix(char **choices, matrix *results)
{
    results->kernels = natspline_cpu_name();
    printf("\nAudio with the %s kernels: time an output frame, SNR, delay, and each peer's time "
           "over ours\n",
           results->kernels);
    bool clean = true;
    for (size_t i = 0; i < COUNT(contests); i++)
        clean &= run_contest(&contests[i], choices, results->sums[i]);
    puts("\nquality  formats      ours       peer         cells  lost  missed   mean  worst");
    for (size_t i = 0; i < COUNT(contests); i++)
        sum_up(&contests[i], results->sums[i]);
    return clean;
}

/* The table of docs/audio.md. Its worst cell is that of the first set of kernels. */
static void print_for_manual(const matrix *results, size_t count)
{
    printf("\n| ours | `quality` | formats | peer |");
    for (size_t set = 0; set < count; set++)
        printf(" %s |", results[set].kernels);
    printf(" worst cell |\n|---|--:|---|---|%s--:|---|\n", count > 1 ? "--:|" : "");
    for (size_t row = 0; row < OURS * COUNT(contests) * MOST_PEERS; row++) {
        const size_t rival = row % MOST_PEERS, i = row / MOST_PEERS % COUNT(contests);
        const size_t blocks = row < COUNT(contests) * MOST_PEERS;
        const tally *const first = &results->sums[i][rival][blocks];
        if (!first->cells)
            continue;
        printf("| %s | %d | %s | %s |", blocks ? "blocks" : "low delay", contests[i].quality,
               contests[i].formats, contests[i].peers[rival].label);
        for (size_t set = 0; set < count; set++) {
            const tally *const sum = &results[set].sums[i][rival][blocks];
            printf(" %.1f (%.2f) |", exp(sum->log_sum / sum->cells), sum->worst);
        }
        printf("%s |\n", strchr(first->worst_cell, ' '));
    }
}

int main(int argc, char **argv)
{
    (void)argc;
    static matrix results[2];
    size_t count = 1;
    bool clean = run_matrix(argv + 1, results);
    /* A processor with AVX-512 has the narrower kernels too. */
    if (!strcmp(natspline_cpu_name(), "avx512") && !setenv("NATSPLINE_CPU", "avx2", 1))
        clean &= run_matrix(argv + 1, &results[count++]);
    print_for_manual(results, count);
    return clean ? EXIT_SUCCESS : EXIT_FAILURE;
}
