plugin_sources += files('gstsplinepath.c', 'trace.c')
