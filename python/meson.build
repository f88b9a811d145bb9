# NumPy is needed only to import the module, not to build it.
python_wanted = get_option('python').disable_auto_if(meson.is_subproject() or meson.is_cross_build())
python_installation = import('python').find_installation(required: python_wanted)
has_python = false
python_package = []
if python_installation.found()
  python_dep = python_installation.dependency(include_type: 'system', required: python_wanted)
  has_python = python_dep.found() and python_wanted.require(
    python_installation.language_version().version_compare('>= 3.9'),
    error_message: 'the module needs Python 3.9').allowed()
  has_python = has_python and cc.check_header('Python.h', dependencies: python_dep,
                                              required: python_wanted)
endif

if has_python
  binding_sources = files(
    'binding/audio.c',
    'binding/fields.c',
    'binding/module.c',
    'binding/notice.c',
    'binding/spline.c',
    'binding/stream.c',
    'binding/sync.c',
    'binding/times.c',
    'binding/zone.c',
  )
  subdir('natspline')
endif
