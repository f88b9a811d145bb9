/* SPDX-License-Identifier: MIT */
#include "plugins.h"

#include <gst/gst.h>
#include <stdlib.h>

/* The last is where the build leaves the one before. */
static const struct {
  const gchar *name, *file;
} plugins[] = {
    {"spline", "libgstspline." G_MODULE_SUFFIX},
    {"splineplot", "libgstsplineplot." G_MODULE_SUFFIX},
    {"splineplot", "plot/libgstsplineplot." G_MODULE_SUFFIX},
};

/* Relative to the program, so that an installation can be moved. */
static gchar *
find_folder (void)
{
  static const gchar *const places[] = {INSTALLED_PLUGINS, BUILT_PLUGINS};
  g_autofree gchar *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree gchar *here =
      g_path_get_dirname (program ? program : INSTALLED_AS);

  for (guint i = 0; i < G_N_ELEMENTS (places); i++) {
    g_autofree gchar *folder = g_canonicalize_filename (places[i], here);
    g_autofree gchar *path = g_build_filename (folder, plugins->file, NULL);

    if (g_file_test (path, G_FILE_TEST_EXISTS))
      return g_steal_pointer (&folder);
  }
  return NULL;
}

static gboolean
is_registered_at (const gchar *name, const gchar *path)
{
  g_autoptr (GstPlugin) plugin =
      gst_registry_find_plugin (gst_registry_get (), name);
  const gchar *file = plugin ? gst_plugin_get_filename (plugin) : NULL;
  g_autofree gchar *theirs = file ? realpath (file, NULL) : NULL;
  g_autofree gchar *ours = realpath (path, NULL);

  return theirs && g_strcmp0 (theirs, ours) == 0;
}

/* Ours go before those of another installation, which may be of another
 * version than the library that is loaded already. */
gchar *
plugins_load (void)
{
  g_autofree gchar *folder = find_folder ();
  gboolean was_unknown = FALSE;

  for (guint i = 0; folder && i < G_N_ELEMENTS (plugins); i++) {
    g_autofree gchar *path = g_build_filename (folder, plugins[i].file, NULL);
    g_autoptr (GstPlugin) loaded = is_registered_at (plugins[i].name, path)
        ? NULL
        : gst_plugin_load_file (path, NULL);

    was_unknown |= loaded != NULL;
  }
  return was_unknown ? g_steal_pointer (&folder) : NULL;
}
