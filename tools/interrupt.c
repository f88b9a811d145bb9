/* SPDX-License-Identifier: MIT */
#include "interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "console.h"

/* The output and the plot. */
static const gchar *_Atomic unfinished[2];
static atomic_bool deferring;
static atomic_int pending;

/* Dying by the signal itself tells a shell's loop to stop as well. */
static void
die (int number)
{
  for (guint i = 0; i < G_N_ELEMENTS (unfinished); i++) {
    const gchar *path = unfinished[i];

    if (path)
      unlink (path);
  }
  console_clear_progress ();
  signal (number, SIG_DFL);
  raise (number);
}

static void
on_signal (int number)
{
  if (number != SIGPIPE && atomic_exchange (&deferring, FALSE))
    pending = number;
  else
    die (number);
}

void
interrupt_install (void)
{
  static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
  const struct sigaction action = {
      .sa_handler = on_signal, .sa_flags = SA_RESTART};

  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    struct sigaction inherited;

    /* Under nohup, say, a signal is meant to stay ignored. */
    sigaction (numbers[i], NULL, &inherited);
    if (inherited.sa_handler != SIG_IGN)
      sigaction (numbers[i], &action, NULL);
  }
  /* Past a limit on file size, a write should fail as on a full disk. */
  signal (SIGXFSZ, SIG_IGN);
}

void
interrupt_remove_file (const gchar *path)
{
  unfinished[unfinished[0] != NULL] = path;
}

void
interrupt_forget_file (const gchar *path)
{
  for (guint i = 0; i < G_N_ELEMENTS (unfinished); i++)
    if (unfinished[i] == path)
      unfinished[i] = NULL;
}

void
interrupt_defer (void)
{
  deferring = TRUE;
}

gboolean
interrupt_pending (void)
{
  return pending != 0;
}

void
interrupt_resume (void)
{
  if (pending)
    die (pending);
}
