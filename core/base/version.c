/* SPDX-License-Identifier: MIT */
#include "natspline/base.h"

const char *natspline_version(void)
{
    return NAT_VERSION;
}
