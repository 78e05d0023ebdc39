if is_variable('gui')
  foreach name : ['characterize', 'station', 'history', 'file']
    test('page-' + name, python, args: pytest_args + files('@0@/test_page_@0@.py'.format(name)),
      depends: [cli, gui], suite: ['ui', 'pages'], kwargs: test_options)
  endforeach
  test('page-instruments', python, args: pytest_args + files('characterize/test_page_instruments.py'),
    depends: [cli, gui], suite: ['ui', 'pages'], kwargs: test_options)
  if pq_dep.found()
    test('page-push', python, args: pytest_args + files('station/test_page_push.py'),
      depends: [cli, gui], suite: ['ui', 'pages'], kwargs: test_options)
  endif
endif
