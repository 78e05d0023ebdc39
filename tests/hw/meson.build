subdir('virtual')
subdir('ftdi')
subdir('fpga')
subdir('instruments')
