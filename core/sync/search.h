/* SPDX-License-Identifier: MIT */
/* Finds the best ways to lay a band over another. */
#ifndef NATSPLINE_SYNC_SEARCH_H
#define NATSPLINE_SYNC_SEARCH_H

#include "sync/match.h"

/*
 * The best match, and the best that is not the same one; with a correlation of 0 where there is
 * none. False if memory runs out.
 */
bool nat_search(const nat_pair *pair, nat_match *best, nat_match *rival);

#endif
