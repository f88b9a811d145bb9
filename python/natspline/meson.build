python_module = python_installation.extension_module('_core', binding_sources,
  dependencies: [python_dep, natspline_internal_dep],
  # The core is linked in, and must not meet another libnatspline that the process has loaded.
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  gnu_symbol_visibility: 'hidden',
  subdir: 'natspline',
  install: true)

package_files = [
  '__init__.py',
  '_audio.py',
  '_core.pyi',
  '_engine.py',
  '_grid.py',
  '_notices.py',
  '_options.py',
  '_quantities.py',
  '_resample.py',
  '_samples.py',
  '_spline.py',
  '_sync.py',
  '_times.py',
  'py.typed',
]
python_installation.install_sources(package_files, pure: false, subdir: 'natspline')

# So that the package can be imported from the build tree.
python_package = [python_module]
foreach name : package_files
  python_package += custom_target(input: name, output: name, build_by_default: true,
    command: [python_installation, '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])',
              '@INPUT@', '@OUTPUT@'])
endforeach
