/* SPDX-License-Identifier: MIT */
#include "audio/playhead.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/gcd.h"

/* Fine enough to hold a step's double exactly, so that adding steps up loses nothing more. */
#define FINE_MODULUS (UINT64_C(1) << 62)

/* More frames than any series has, yet safe to add. */
#define FARTHEST 0x1p60

void nat_playhead_init(nat_playhead *playhead, uint64_t numerator, uint64_t denominator)
{
    const uint64_t divisor = nat_gcd(numerator, denominator);
    playhead->numerator = numerator / divisor;
    playhead->denominator = denominator / divisor;
}

void nat_playhead_clear(nat_playhead *playhead)
{
    free(playhead->changes);
}

static nat_position fine_position(double frames)
{
    frames = frames < FARTHEST ? frames : FARTHEST;
    const int64_t whole = (int64_t)frames;
    return (nat_position){whole, (uint64_t)(int64_t)((frames - (double)whole) * FINE_MODULUS)};
}

/* Goes on from `offset` frames after `frame`, at `factor` times the nominal step. */
static void steer(nat_playhead *playhead, int64_t frame, double offset, double factor)
{
    playhead->exact = false;
    playhead->modulus = FINE_MODULUS;
    playhead->factor = factor;
    playhead->step =
        fine_position(factor * (double)playhead->numerator / (double)playhead->denominator);
    playhead->next = fine_position(offset);
    playhead->next.whole += frame;
}

void nat_playhead_restart(nat_playhead *playhead, double offset)
{
    playhead->exact = true;
    playhead->modulus = playhead->denominator;
    playhead->factor = 1;
    playhead->step = (nat_position){(int64_t)(playhead->numerator / playhead->denominator),
                                    playhead->numerator % playhead->denominator};
    playhead->next = (nat_position){0, 0};
    playhead->newest = (nat_tempo){0, 1, 1};
    playhead->first = playhead->end = 0;
    if (offset > 0)
        steer(playhead, 0, offset, 1);
}

bool nat_playhead_reserve(nat_playhead *playhead, size_t count)
{
    if (count <= playhead->capacity - playhead->end)
        return true;
    const size_t ahead = playhead->end - playhead->first, wanted = 2 * ahead + count;
    if (wanted > playhead->capacity) {
        nat_tempo *const changes = realloc(playhead->changes, 2 * wanted * sizeof(nat_tempo));
        if (!changes)
            return false;
        playhead->changes = changes;
        playhead->capacity = 2 * wanted;
    }
    memmove(playhead->changes, playhead->changes + playhead->first, ahead * sizeof(nat_tempo));
    playhead->first = 0;
    playhead->end = ahead;
    return true;
}

static void add_change(nat_playhead *playhead, nat_tempo pace)
{
    if (playhead->end > playhead->first && playhead->newest.frame == pace.frame)
        playhead->end--;
    playhead->changes[playhead->end++] = playhead->newest = pace;
}

void nat_playhead_set_speed(nat_playhead *playhead, int64_t frame, double speed)
{
    add_change(playhead, (nat_tempo){frame, speed, playhead->newest.period});
}

void nat_playhead_set_period(nat_playhead *playhead, int64_t frame, double period)
{
    add_change(playhead, (nat_tempo){frame, playhead->newest.speed, period});
}

void nat_playhead_revise_period(nat_playhead *playhead, int64_t frame, double period)
{
    playhead->newest.period = period;
    for (size_t i = playhead->end; i > playhead->first && playhead->changes[i - 1].frame >= frame;)
        playhead->changes[--i].period = period;
}

int64_t nat_playhead_settle(nat_playhead *playhead, int64_t horizon)
{
    for (; playhead->first < playhead->end; playhead->first++) {
        const nat_tempo *const change = &playhead->changes[playhead->first];
        if (change->frame >= horizon)
            break;
        const double factor = change->speed / change->period;
        if (factor == playhead->factor)
            continue;
        if (change->frame > playhead->next.whole)
            return change->frame;
        /* The part of the last step that lies past the change is taken again at the new pace. */
        const double past = (double)(playhead->next.whole - change->frame) +
                            (double)playhead->next.part / (double)playhead->modulus;
        steer(playhead, change->frame, past * factor / playhead->factor, factor);
    }
    return horizon;
}

bool nat_playhead_is_at(const nat_playhead *playhead, int64_t end)
{
    const uint64_t rounding = FINE_MODULUS >> 20;
    return !playhead->exact && playhead->next.whole == end - 1 &&
           playhead->next.part > FINE_MODULUS - rounding;
}

size_t nat_playhead_skip(nat_playhead *playhead, int64_t limit, size_t capacity)
{
    nat_position *const next = &playhead->next;
    if (next->whole >= limit)
        return 0;
    const uint64_t numerator = playhead->numerator, denominator = playhead->denominator;
    uint64_t parts = next->part + capacity * numerator, room;
    if (!__builtin_mul_overflow((uint64_t)(limit - next->whole), denominator, &room) &&
        parts >= room) {
        capacity = (size_t)((room - next->part + numerator - 1) / numerator);
        parts = next->part + capacity * numerator;
    }
    *next = (nat_position){next->whole + (int64_t)(parts / denominator), parts % denominator};
    return capacity;
}

static inline nat_position advance(nat_position at, nat_position step, uint64_t modulus)
{
    const uint64_t part = at.part + step.part;
    const bool carry = part >= modulus;
    return (nat_position){at.whole + step.whole + carry, carry ? part - modulus : part};
}

size_t nat_playhead_place(nat_playhead *playhead, int64_t limit, const nat_audio_table *table,
                          int shift, int64_t base, nat_audio_place *places, size_t capacity)
{
    const nat_position step = playhead->step;
    const uint64_t modulus = playhead->modulus;
    const int64_t origin = base + (int64_t)table->taps / 2 - 1;
    nat_position at = playhead->next;
    size_t count = 0;
    const int64_t mask = (INT64_C(1) << shift) - 1;
    /* A hair short, so that rounding cannot reach the piece after the last. */
    const double per_frame = (double)table->pieces / (double)(mask + 1) * (1 - 0x1p-49);
    const double per_part = per_frame / (double)modulus;
    for (; count < capacity && at.whole < limit; at = advance(at, step, modulus)) {
        double knots = (double)(int64_t)at.part * per_part;
        if (mask)
            knots += (double)(at.whole & mask) * per_frame;
        const int piece = (int)knots;
        places[count++] =
            (nat_audio_place){(size_t)((at.whole >> shift) - origin), (size_t)piece, knots - piece};
    }
    playhead->next = at;
    return count;
}
