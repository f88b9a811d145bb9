/* SPDX-License-Identifier: MIT */
#include "path/polygon.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/notice.h"
#include "base/rows.h"

/* Of the polygon's size: enough for sin(2 pi) to count as sin(0). */
#define SAME_POINT 1e-9

/* The whole parameter takes up to 2^56 ticks, which is finer than a double. */
#define TICK_BITS 56

/* Keeps lengths and the ticks per unit within the range of a double. */
#define MIN_SIZE 1e-250
#define MAX_SIZE 1e250

static natspline_status measure_size(nat_polygon *const polygon, const double *const points,
                                     const size_t count, natspline_notice *const error)
{
    const size_t columns = polygon->columns;
    for (size_t i = 0; i < count * columns; i++)
        if (!isfinite(points[i]))
            return NAT_FAIL(error, NATSPLINE_ERROR_SAMPLE, NAT_FACTS("bad-sample"),
                            "channel %zu of point %zu is not finite", i % columns, i / columns + 1);
    double size = 0;
    for (size_t c = 0; c < polygon->dimensions; c++) {
        double low = points[c], high = low;
        for (size_t i = 1; i < count; i++) {
            low = NAT_MIN(low, points[i * columns + c]);
            high = NAT_MAX(high, points[i * columns + c]);
        }
        size = fmax(size, high - low);
    }
    polygon->size = size > 0 ? size : 1;
    if (polygon->size < MIN_SIZE || polygon->size > MAX_SIZE)
        return NAT_FAIL(error, NATSPLINE_ERROR_LIMIT, NAT_FACTS("limit"),
                        "the points must spread over 1e-250 to 1e250, or not at all");
    return NATSPLINE_OK;
}

static double *vertex(const nat_polygon *const polygon, const size_t index)
{
    return polygon->values + index * polygon->columns;
}

/* From a vertex to a point, as a share of the polygon's size. */
static double distance(const nat_polygon *const polygon, const size_t from, const double *const to)
{
    double sum = 0;
    for (size_t c = 0; c < polygon->dimensions; c++) {
        const double difference = (to[c] - vertex(polygon, from)[c]) / polygon->size;
        sum += difference * difference;
    }
    return sqrt(sum);
}

static void append(nat_polygon *const polygon, const double *const point)
{
    memcpy(vertex(polygon, polygon->count++), point, polygon->columns * sizeof(*point));
}

static void take_points(nat_polygon *const polygon, const double *const points, const size_t count,
                        const natspline_path_options *const options)
{
    append(polygon, points);
    for (size_t i = 1; i < count; i++) {
        const double *const point = points + i * polygon->columns;
        if (options->parameter == NATSPLINE_PARAMETER_UNIFORM ||
            distance(polygon, polygon->count - 1, point) > SAME_POINT)
            append(polygon, point);
    }
    polygon->merged = count - polygon->count;
    if (options->closed && polygon->count > 1) {
        polygon->count -= distance(polygon, polygon->count - 1, points) <= SAME_POINT;
        append(polygon, points);
    }
}

static double step_to(const nat_polygon *const polygon, const size_t index,
                      const natspline_parameter parameter)
{
    if (parameter == NATSPLINE_PARAMETER_UNIFORM)
        return 1;
    const double chord = polygon->size * distance(polygon, index - 1, vertex(polygon, index));
    return parameter == NATSPLINE_PARAMETER_CHORDAL ? chord : sqrt(chord);
}

static void assign_times(nat_polygon *const polygon, const natspline_parameter parameter)
{
    double total = 0;
    for (size_t i = 1; i < polygon->count; i++)
        total += step_to(polygon, i, parameter);
    int exponent;
    frexp(total, &exponent);
    polygon->ticks = ldexp(1, TICK_BITS - exponent);

    polygon->times[0] = 0;
    for (size_t i = 1; i < polygon->count; i++)
        polygon->times[i] = polygon->times[i - 1] +
                            llrint(fmax(step_to(polygon, i, parameter) * polygon->ticks, 1));
    for (size_t i = 0; i < polygon->count; i++)
        for (size_t c = polygon->dimensions; c < polygon->columns; c++)
            vertex(polygon, i)[c] =
                nat_rescale(vertex(polygon, i)[c], 1e9 / polygon->ticks, c / polygon->dimensions);
}

natspline_status nat_polygon_init(nat_polygon *const polygon, const double *const points,
                                  const size_t count, const natspline_path_options *const options,
                                  natspline_notice *const error)
{
    if (!count)
        return NAT_FAIL(error, NATSPLINE_ERROR_SAMPLE, NAT_FACTS("bad-sample"),
                        "there are no points");
    polygon->times = calloc(count + 1, sizeof(int64_t));
    polygon->values = calloc(count + 1, polygon->columns * sizeof(double));
    if (!polygon->times || !polygon->values)
        return NAT_NO_MEMORY(error);
    const natspline_status status = measure_size(polygon, points, count, error);
    if (status)
        return status;
    take_points(polygon, points, count, options);
    assign_times(polygon, options->parameter);
    return NATSPLINE_OK;
}

void nat_polygon_free(nat_polygon *const polygon)
{
    free(polygon->times);
    free(polygon->values);
}
