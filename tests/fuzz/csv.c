/* SPDX-License-Identifier: MIT */
/* The CSV reader must not crash, must give the same however its input is cut, and must read back
 * what the writer makes of its records.
 *
 * An input is a line of letters that choose settings, then the file. json.c has the same asked of
 * its reader. */
#include "fuzz.h"

#include "csv/layout/layout.h"
#include "csv/reader.h"
#include "csv/writer.h"

#include <math.h>
#include <stdbool.h>

#ifndef NEW_READER
#define NEW_READER csv_reader_new
#endif

typedef struct {
    GString *messages;
    GArray *records; /* of int64 and double alike */
    GString *rewritten;
    CsvWriter writer;
} result;

static void note(result *r, const char *text)
{
    /* Caps and bus messages need it. */
    g_assert_true(g_utf8_validate(text, -1, NULL));
    g_string_append_printf(r->messages, "%s\n", text);
}

static void on_warning(const natspline_notice *notice, gpointer user_data)
{
    g_autofree gchar *text = spline_notice_text(notice, NULL, NULL);
    note(user_data, text);
}

static void on_cut(gpointer user_data)
{
    note(user_data, "cut");
}

static void on_layout(gconstpointer detected, gpointer user_data)
{
    const CsvLayout *layout = detected;
    result *r = user_data;
    const TextStampReader *stamps = &layout->stamps;
    const TextSpelling spelling = {layout->time_name,
                                   stamps->unit ? text_unit_name(stamps->unit) : stamps->pattern,
                                   layout->zone_name, layout->fraction_digits, layout->is_elapsed};

    g_assert_true(layout->channels >= 1 && layout->channels <= CSV_MAX_CHANNELS);
    for (guint i = 0; i < layout->channels; i++)
        note(r, layout->channel_names[i]);
    note(r, stamps->pattern);

    r->writer = (CsvWriter){.style = {',', '.', 0}, .channels = layout->channels};
    text_speller_init(&r->writer.time, &spelling, '.');
    g_free(csv_writer_header(&r->writer, (gchar *const *)layout->channel_names, 0));
    /* Plain names, since any can be made to look like data. */
    g_string_append(r->rewritten, "time");
    for (guint i = 0; i < layout->channels; i++)
        g_string_append(r->rewritten, ",value");
    g_string_append_c(r->rewritten, '\n');
}

static void on_records(gconstpointer records, gsize count, gint64 arrival, gpointer user_data)
{
    result *r = user_data;
    g_autofree gchar *text = g_malloc(csv_writer_room(&r->writer, count));

    g_array_append_vals(r->records, records, count * (1 + r->writer.channels));
    g_string_append_len(r->rewritten, text,
                        csv_writer_rows(&r->writer, text, records, count) - text);
}

typedef TextReader *reader_maker(const CsvSettings *, gboolean, const TextOutput *,
                                 natspline_notice *);

/* @piece is the size of the cuts. */
static result read_all(reader_maker *new_reader, const CsvSettings *settings, const uint8_t *data,
                       size_t size, size_t piece, bool live)
{
    result r = {.messages = g_string_new(NULL),
                .records = g_array_new(FALSE, FALSE, sizeof(gint64)),
                .rewritten = g_string_new(NULL)};
    const TextOutput output = {on_layout, on_records, on_cut, on_warning, &r, NULL};
    natspline_notice error;
    TextReader *reader = new_reader(settings, live, &output, &error);
    bool ok = reader;

    for (size_t at = 0; ok && at < size; at += piece) {
        ok = reader->push(reader, data + at, MIN(piece, size - at), 0, &error) &&
             (!live || reader->hurry(reader, at % 3 == 0, &error));
        if (live && ok && at == 3 * piece)
            ok = reader->lose(reader, size % 2 == 1, &error);
        if (live && ok && at == 5 * piece)
            reader->discard(reader);
    }
    if (!ok || !reader->finish(reader, &error))
        on_warning(&error, &r);
    if (reader)
        reader->free(reader);
    return r;
}

static void result_clear(result *r)
{
    g_string_free(r->messages, TRUE);
    g_string_free(r->rewritten, TRUE);
    g_array_unref(r->records);
    text_speller_clear(&r->writer.time);
}

static void choose(CsvSettings *settings, char letter)
{
    const struct {
        char letter;
        gchar **field;
        gchar *value;
    } choices[] = {
        {'a', &settings->time_column, "none"},
        {'b', &settings->time_column, "1"},
        {'c', &settings->time_column, "time"},
        {'d', &settings->columns, "2,x"},
        {'e', &settings->time_format, "dmy"},
        {'f', &settings->time_format, "ymd"},
        {'g', &settings->time_format, "%a %b %d %H:%M:%S %Y"},
        {'h', &settings->time_format, "%Y%j"},
        {'i', &settings->time_zone, "Europe/Berlin"},
        {'j', &settings->time_zone, "-06:30"},
        {'k', &settings->separator, "space"},
        {'l', &settings->separator, "comma"},
        {'m', &settings->decimal, "comma"},
        {'n', &settings->encoding, "Shift_JIS"},
        {'o', &settings->encoding, "UTF-16"},
        {'p', &settings->missing, "-9999,ERR"},
        {'K', &settings->key_column, "1"},
        {'L', &settings->key_column, "0,2"},
        {'N', &settings->key_column, "none"},
        {'O', &settings->keys, "b,a"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(choices); i++) {
        if (letter == choices[i].letter)
            *choices[i].field = choices[i].value;
    }
    if (letter >= '1' && letter <= '0' + TEXT_UNIT_EXCEL)
        settings->time_unit = letter - '0';
    if (letter == 'R') {
        settings->input_rate[0] = 30000;
        settings->input_rate[1] = 1001;
    }
    settings->time_intervals |= letter == 'I';
    if (letter == '<' || letter == '>')
        settings->sort = letter == '<' ? CSV_SORT_YES : CSV_SORT_NO;
    settings->fail_on_error |= letter == '!';
}

/* Only NaN may come back with other bits. */
static void assert_same_records(const result *a, const result *b)
{
    g_assert_cmpuint(a->records->len, ==, b->records->len);
    for (guint i = 0; i < a->records->len; i++) {
        const bool is_time = i % (1 + a->writer.channels) == 0;
        gdouble x, y;

        memcpy(&x, &g_array_index(a->records, gint64, i), sizeof x);
        memcpy(&y, &g_array_index(b->records, gint64, i), sizeof y);
        if (is_time || !(isnan(x) && isnan(y)))
            g_assert_cmpint(g_array_index(a->records, gint64, i), ==,
                            g_array_index(b->records, gint64, i));
    }
}

static void assert_reads_back(const result *first)
{
    const TextSpeller *time = &first->writer.time;
    /* A time of day has no room for the day, nor a local time for a repeated hour. */
    const bool exact = time->unit || (text_pattern_has(time->pattern, "Y") && !time->zone.rules);
    CsvSettings settings = {.time_column = "0",
                            .key_column = "none",
                            .sort = CSV_SORT_NO,
                            .time_unit = time->unit,
                            .fail_on_error = TRUE};

    /* Weekdays and days of the year are read only by a stated pattern. */
    if (!exact || text_pattern_has(time->pattern, "aj") || first->records->len == 0)
        return;
    if (!time->unit) {
        settings.time_zone = time->zone_name;
        settings.time_format = g_str_has_prefix(time->pattern, "%m")   ? "mdy"
                               : g_str_has_prefix(time->pattern, "%d") ? "dmy"
                                                                       : NULL;
    }

    result again = read_all(csv_reader_new, &settings, (const uint8_t *)first->rewritten->str,
                            first->rewritten->len, G_MAXINT, false);
    assert_same_records(first, &again);
    result_clear(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    CsvSettings settings = {0};
    size_t at = 0;

    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    while (at < size && data[at] != '\n')
        choose(&settings, (char)data[at++]);
    at += at < size;
    data += at;
    size -= at;

    result whole = read_all(NEW_READER, &settings, data, size, G_MAXINT, false);
    result cut = read_all(NEW_READER, &settings, data, size, 1 + size % 7, false);
    result live = read_all(NEW_READER, &settings, data, size, 1 + size / 8, true);

    g_assert_cmpstr(whole.messages->str, ==, cut.messages->str);
    g_assert_cmpmem(whole.records->data, whole.records->len * sizeof(gint64), cut.records->data,
                    cut.records->len * sizeof(gint64));
    assert_reads_back(&whole);

    result_clear(&live);
    result_clear(&cut);
    result_clear(&whole);
    return 0;
}
