/* SPDX-License-Identifier: MIT */
/* Warnings and errors as data, and their way over the bus. docs/notices.md
 * lists the kinds. */
#ifndef SPLINE_NOTICE_H
#define SPLINE_NOTICE_H

#include <gst/gst.h>
#include <natspline.h>

/* The kind, then any of .channel, .time, .until and .count. */
#define SPLINE_FACTS(...) (&(const natspline_notice){.kind = __VA_ARGS__})

/* Fills in @notice, which may be NULL, and returns it. Braces in @format mark
 * placeholders; those in its arguments are the user's text, and stay that. */
natspline_notice *spline_notice_printf (natspline_notice *notice,
    const natspline_notice *facts, const gchar *format, ...)
    G_GNUC_PRINTF (3, 4);
void spline_notice_append (natspline_notice *notice, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

/* One that lasts to the end of the block. */
#define SPLINE_NOTICE(facts, ...)                                              \
  spline_notice_printf (&(natspline_notice){0}, facts, __VA_ARGS__)

/* These fill in @error, and are FALSE. */
#define SPLINE_FAIL(error, facts, ...)                                         \
  (spline_notice_printf (error, facts, __VA_ARGS__), FALSE)
#define SPLINE_BAD_OPTION(error, ...)                                          \
  SPLINE_FAIL (error, SPLINE_FACTS ("bad-option"), __VA_ARGS__)

/* For a call of the core that gives only text. */
void spline_notice_from_error (natspline_notice *notice,
    natspline_status status, const natspline_error *error);

/* In UTF-8, for g_free(). @spell may be NULL. */
gchar *spline_notice_text (const natspline_notice *notice,
    natspline_speller *spell, gpointer user_data);

/* @type is a warning or an error. @input is the name of the pad that it is
 * about, where an element has several; else NULL. */
void spline_notice_post (GstElement *element, GstMessageType type,
    const gchar *input, const natspline_notice *notice);

#define SPLINE_WARN(element, input, facts, ...)                                \
  spline_notice_post (GST_ELEMENT (element), GST_MESSAGE_WARNING, input,       \
      SPLINE_NOTICE (facts, __VA_ARGS__))

/* FALSE if @message has no notice. @input belongs to @message. */
gboolean spline_notice_parse (
    GstMessage *message, natspline_notice *notice, const gchar **input);

#endif
