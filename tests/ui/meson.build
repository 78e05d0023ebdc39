# The C tests here each take one file of the window that needs no GTK.
ui_folder = meson.project_source_root() / 'src/ui'
subdir('app')
subdir('plot')

if is_variable('gui')
  foreach name, folder : {'registers': 'registers', 'live': 'live', 'session': 'app', 'listening': 'app',
                          'sensor': 'app'}
    test('window-' + name, python,
      args: pytest_args + files(folder / 'test_window_@0@.py'.format(name)),
      depends: [cli, gui, standin], suite: 'ui', kwargs: test_options)
  endforeach
endif

subdir('pages')
