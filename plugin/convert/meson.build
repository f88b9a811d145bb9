plugin_sources += files('gstsplineconvert.c', 'packer.c', 'shape.c', 'types.c', 'unpacker.c')
