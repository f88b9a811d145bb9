/* SPDX-License-Identifier: MIT */
#include "trend.h"

/* As many as splineresample sorts in by default. More are a new run. */
#define MAX_LATE 8

static void
follow (CsvTrend *trend, guint way, gint64 time, gboolean is_behind)
{
  trend->behind[way] = is_behind ? trend->behind[way] + 1 : 0;
  if (trend->behind[way] > MAX_LATE) {
    trend->restarts[way]++;
    trend->behind[way] = 0;
  }
  if (trend->behind[way] == 0)
    trend->furthest[way] = time;
}

void
csv_trend_add (CsvTrend *trend, gint64 time)
{
  if (trend->rows++ == 0)
    trend->last = trend->furthest[0] = trend->furthest[1] = time;
  trend->steps[0] += time > trend->last;
  trend->steps[1] += time < trend->last;
  trend->last = time;
  follow (trend, 0, time, time < trend->furthest[0]);
  follow (trend, 1, time, time > trend->furthest[1]);
}

/* A clock that is reset restarts all sources at once, and its runs must stay
 * apart. Sources in blocks restart the whole more often than any of them. */
CsvTrendVerdict
csv_trend_judge (const CsvTrend *all, const CsvTrend *sources, guint n_sources)
{
  guint64 steps[2] = {0}, restarts[2] = {0};
  CsvTrendVerdict verdict;

  for (guint i = 0; i < n_sources; i++) {
    for (guint way = 0; way < 2; way++) {
      steps[way] += sources[i].steps[way];
      restarts[way] = MAX (restarts[way], sources[i].restarts[way]);
    }
  }
  verdict.newest_first = steps[1] > 4 * steps[0];
  /* Rows in no order restart all the time, and have no runs to keep apart. */
  verdict.blends = restarts[verdict.newest_first] > 0 &&
      (verdict.newest_first || 4 * steps[1] < steps[0]);
  verdict.should_sort = verdict.newest_first ||
      (n_sources > 1 && all->steps[1] > 0 &&
          (!verdict.blends || all->restarts[0] > restarts[0]));
  return verdict;
}
