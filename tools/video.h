/* SPDX-License-Identifier: MIT */
/* The containers whose frame times can be read. */
#ifndef TOOL_VIDEO_H
#define TOOL_VIDEO_H

#include "format.h"

/* Its parser is a demuxer with the pad VIDEO_PAD, or NULL for a container that
 * is only known by name. NULL if @head is no video's. */
const Format *video_format_by_head (const GByteArray *head);

#define VIDEO_PAD "video_0"

#endif
