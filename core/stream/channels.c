/* SPDX-License-Identifier: MIT */
#include "stream/channels.h"

#include <math.h>

#include "base/notice.h"

/* After its first failure it takes no more. */
typedef struct reader {
    nat_channel *channels;
    size_t count;
    natspline_status status;
    natspline_notice *error;
} reader;

static bool has_array(reader *const r, const char *const option, const void *const array)
{
    if (!r->status && !array)
        r->status = NAT_BAD_OPTION(r->error, "{%s} has a count but no array", option);
    return !r->status;
}

/* A rotation is of the plain kind, and may then be held as well. */
static bool claim(reader *const r, const char *const option, const size_t index,
                  const nat_kind kind)
{
    if (r->status)
        return false;
    if (index >= r->count) {
        r->status = NAT_BAD_OPTION(r->error, "{%s} names channel %zu, but the last is %zu", option,
                                   index, r->count - 1);
        return false;
    }
    nat_channel *const channel = &r->channels[index];
    if (channel->kind != NAT_KIND_PLAIN || (channel->rotates && kind != NAT_KIND_HELD))
        r->status = NAT_BAD_OPTION(r->error, "{%s} names channel %zu, which is already taken",
                                   option, index);
    channel->kind = kind;
    channel->rotates |= kind == NAT_KIND_PLAIN;
    return !r->status;
}

static void read_rotations(reader *const r, const natspline_stream_options *const o)
{
    for (size_t i = 0; i < o->angle_count && has_array(r, "angles", o->angles); i++) {
        const natspline_angle *const angle = &o->angles[i];
        if (claim(r, "angles", angle->channel, NAT_KIND_PLAIN) &&
            !(angle->period > 0 && isfinite(angle->period)))
            r->status = NAT_BAD_OPTION(r->error, "{angles} needs a period above 0 for channel %zu",
                                       angle->channel);
    }
    for (size_t i = 0; i < o->quaternion_count && has_array(r, "quaternions", o->quaternions); i++)
        for (int part = 0; part < 4; part++)
            claim(r, "quaternions", o->quaternions[i].channels[part], NAT_KIND_PLAIN);
}

static void read_counters(reader *const r, const natspline_stream_options *const o)
{
    for (size_t i = 0; i < o->counter_count && has_array(r, "counters", o->counters); i++) {
        const natspline_total *const total = &o->counters[i];
        if (!claim(r, "counters", total->channel, NAT_KIND_COUNTER))
            return;
        r->channels[total->channel].wrap = total->wrap;
        if (!(total->wrap >= 0 && isfinite(total->wrap)))
            r->status = NAT_BAD_OPTION(r->error,
                                       "{counters} needs a wrap above 0, or none, for channel %zu",
                                       total->channel);
    }
}

natspline_status nat_channels_read(nat_channel *const channels, const size_t count,
                                   const natspline_stream_options *const o,
                                   natspline_notice *const error)
{
    reader r = {channels, count, NATSPLINE_OK, error};
    read_rotations(&r, o);
    read_counters(&r, o);
    for (size_t i = 0; i < o->state_count && has_array(&r, "states", o->states); i++)
        claim(&r, "states", o->states[i], NAT_KIND_STATE);
    for (size_t i = 0; i < o->held_count && has_array(&r, "held", o->held); i++)
        claim(&r, "held", o->held[i], NAT_KIND_HELD);
    return r.status;
}
