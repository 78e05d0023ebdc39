subdir('capture')
subdir('export')
subdir('plot')
subdir('report')
