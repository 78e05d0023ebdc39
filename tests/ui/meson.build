# These two files of the window need no GTK.
foreach name, file : {'plot-axis': 'plot/axis.c', 'preferences': 'app/preferences.c'}
  source = meson.project_source_root() / 'src' / 'ui' / file
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), source, dependencies: bench_dep),
    suite: 'ui', kwargs: test_options)
endforeach

if is_variable('gui')
  foreach name : ['registers', 'live', 'session']
    test('window-' + name, python, args: pytest_args + files('test_window_@0@.py'.format(name)),
      depends: [cli, gui, standin], suite: 'ui', kwargs: test_options)
  endforeach
endif

subdir('pages')
