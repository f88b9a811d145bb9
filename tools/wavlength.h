/* SPDX-License-Identifier: MIT */
/* Compares a WAV input with the length in its header, since wavparse stops at
 * whichever ends first and says nothing. */
#ifndef TOOL_WAVLENGTH_H
#define TOOL_WAVLENGTH_H

#include "input.h"

/* For an input of any format, once it has been read. */
void warn_of_wav_length (const Input *input);

#endif
