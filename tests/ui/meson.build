# The C tests here each take one file of the window that needs no GTK.
ui_folder = meson.project_source_root() / 'src/ui'
subdir('app')
subdir('plot')

if is_variable('gui')
  foreach name, folder : {'registers': 'registers', 'live': 'live', 'session': 'app', 'listening': 'app',
                          'sensor': 'app', 'wiring': 'app'}
    test('window-' + name, python,
      args: pytest_args + files(folder / 'test_window_@0@.py'.format(name)),
      depends: [cli, gui, standin], suite: 'ui', kwargs: test_options)
  endforeach
  test('window-fit', python, args: pytest_args + files('app/test_window_fit.py'),
    depends: [cli, gui, standin, translations], suite: ['ui', 'long'], kwargs: test_options)
endif

subdir('pages')
