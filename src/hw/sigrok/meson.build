if sigrok_dep.found()
  sources += files('analyser.c', 'library.c', 'sampler.c', 'sigrok.c')
else
  sources += files('absent.c')
endif
