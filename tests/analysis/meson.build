analysis_probe = executable('probe', 'probe.c', dependencies: analysis_dep)

subdir('core')

foreach folder, names : {
  '.': ['accuracy'],
  'noise': ['noise', 'dark'],
  'linearity': ['linearity', 'stimulus'],
  'order': ['order', 'lag'],
  'spectrum': ['spectrum', 'tone_records'],
}
  foreach name : names
    test('analysis-' + name, python, depends: analysis_probe, suite: 'analysis',
      args: pytest_args + files(folder / 'test_analysis_' + name + '.py'), kwargs: test_options)
  endforeach
endforeach
