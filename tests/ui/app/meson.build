test('preferences',
  executable('test-preferences', 'test-preferences.c', ui_folder / 'app/preferences.c',
    dependencies: bench_dep), suite: 'ui', kwargs: test_options)
