subdir('export')
subdir('capture')
