/* SPDX-License-Identifier: MIT */
#include "fit/fit.h"

bool nat_solve_auto(nat_fit *const fit, const nat_window *const window)
{
    return nat_solve_cubic(fit, window);
}
