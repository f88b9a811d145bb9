/* SPDX-License-Identifier: MIT */
#include "properties.h"

static const GEnumValue units[] = {
    {TEXT_UNIT_NONE, "From the header or the size of the numbers", "auto"},
    {TEXT_UNIT_NS, "Nanoseconds", "ns"},
    {TEXT_UNIT_US, "Microseconds", "us"},
    {TEXT_UNIT_MS, "Milliseconds", "ms"},
    {TEXT_UNIT_S, "Seconds", "s"},
    {TEXT_UNIT_MIN, "Minutes", "min"},
    {TEXT_UNIT_H, "Hours", "h"},
    {TEXT_UNIT_D, "Days", "d"},
    {TEXT_UNIT_MJD, "Modified Julian Date", "mjd"},
    {TEXT_UNIT_JD, "Julian Date", "jd"},
    {TEXT_UNIT_YEAR, "Decimal year", "year"},
    {TEXT_UNIT_EXCEL, "A spreadsheet's days since 1899-12-30", "excel"},
    {0},
};

static const GEnumValue reactions[] = {
    {FALSE, "Skip the row and warn", "warn"},
    {TRUE, "Stop with an error", "fail"},
    {0},
};

static const GEnumValue sortings[] = {
    {CSV_SORT_AUTO, "Newest-first files, and sources that follow one another",
        "auto"},
    {CSV_SORT_YES, "Any input, once it has ended", "yes"},
    {CSV_SORT_NO, "Keep the order of the rows", "no"},
    {0},
};

#define AUTO_TEXT(field) SPLINE_FIELD (CsvSettings, field, TEXT), .text = "auto"

const SplineProperty csv_properties[] = {
    {"time-column", "Time column",
        "The column that holds time: a name or an index from 0, several with "
        "commas between that together are one stamp, or none to stamp lines as "
        "they arrive",
        AUTO_TEXT (time_column)},
    {"columns", "Columns",
        "The columns to read, as names or indices from 0 with commas between; "
        "auto is all that hold numbers, and none only the stamps",
        AUTO_TEXT (columns)},
    {"key-column", "Key column",
        "The columns that say which source a row is from, so that each gets "
        "its own channels; none reads all rows as from one",
        AUTO_TEXT (key_column)},
    {"keys", "Keys",
        "The sources to read, in order, with commas between; auto is all",
        AUTO_TEXT (keys)},
    {"sort", "Sort", "Whether rows are sorted by time",
        SPLINE_FIELD (CsvSettings, sort, CHOICE),
        .type_name = "GstSplineCsvSort", .choices = sortings},
    {"time-format", "Time format",
        "How dates are written: dmy, mdy, ymd, iso8601, or a pattern such as "
        "\"%d/%m/%Y %H:%M:%S\"",
        AUTO_TEXT (time_format)},
    {"time-zone", "Time zone",
        "The zone of dates that carry none, and of local periods, such as "
        "+01:00 or Europe/Berlin; auto is the one in the header, else UTC",
        AUTO_TEXT (time_zone)},
    {"separator", "Separator",
        "What stands between cells: comma, semicolon, tab, pipe, space or the "
        "mark itself",
        AUTO_TEXT (separator), .group = CSV_PROPERTIES_MARKS},
    {"decimal", "Decimal mark", "The decimal mark: point or comma",
        AUTO_TEXT (decimal), .group = CSV_PROPERTIES_MARKS},
    {"encoding", "Encoding",
        "The character encoding, such as UTF-16LE or Shift_JIS",
        AUTO_TEXT (encoding)},
    {"missing", "Missing",
        "More words or numbers that mean no value, with commas between",
        SPLINE_FIELD (CsvSettings, missing, TEXT)},
    {"time-unit", "Time unit", "The unit of a time column of numbers",
        SPLINE_FIELD (CsvSettings, time_unit, CHOICE),
        .type_name = "GstSplineCsvTimeUnit", .choices = units},
    {"input-rate", "Input rate",
        "Rows per second, for input that has no time; with {time-column}, that "
        "column counts samples",
        SPLINE_FIELD (CsvSettings, input_rate, FRACTION), .most = G_MAXINT},
    {"time-intervals", "Time intervals",
        "The time column holds the time since the row before, and is a channel "
        "too",
        SPLINE_FIELD (CsvSettings, time_intervals, BOOLEAN)},
    {"on-error", "On error", "What a bad row leads to",
        SPLINE_FIELD (CsvSettings, fail_on_error, CHOICE),
        .type_name = "GstSplineCsvOnError", .choices = reactions},
    {0},
};
