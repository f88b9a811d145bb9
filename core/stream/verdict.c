/* SPDX-License-Identifier: MIT */
#include "stream/verdict.h"

#define MAX_WILD_SAMPLES 2

nat_verdict nat_judge(const nat_evidence e)
{
    const bool many = e.occasion == NAT_OUTNUMBERED, caught_up = e.occasion == NAT_CAUGHT_UP;
    /* While sorting them in loses nothing, a wild stamp can still be caught later. */
    if (caught_up && !e.lost)
        return NAT_WERE_LATE;
    if (e.ahead && e.ahead <= MAX_WILD_SAMPLES && e.carry_on && (many || e.stand_away))
        return NAT_FOLLOW_WILD_STAMPS;
    return many || e.lost >= (caught_up ? NAT_RESET_SAMPLES : 2) ? NAT_CLOCK_STEPPED_BACK
                                                                 : NAT_WERE_LATE;
}
