"""Stand-in instruments, after the makers' guides. They know nothing of the family files."""

import re
import time


class Hangup(Exception):
    pass


class Model:
    """`rules` pairs a pattern with what a matching line does. A query's action gives the reply."""

    no_error = '0,"No error"'

    def __init__(self, identity):
        self.identity, self.lines, self.errors, self.on = identity, [], [], False
        self.faults = {}  # a pattern, and the reply to the next such line: None, a text or Hangup
        self.rules = [(r"\*IDN\?", lambda: identity), (r"\*CLS", self.errors.clear),
                      (r"SYST:ERR\?", self.next_error)]

    def next_error(self):
        return self.errors.pop(0) if self.errors else self.no_error

    def setter(self, *names, kind=float):
        return lambda *values: vars(self).update(zip(names, map(kind, values)))

    def switch(self, state):
        self.on = state == "ON"

    def hear(self, line):
        self.lines.append(line)
        line = line.lstrip(":")
        for pattern in self.faults:
            if re.search(pattern, line):
                reply = self.faults.pop(pattern)
                if reply is Hangup:
                    raise Hangup
                return reply
        for pattern, action in self.rules:
            if match := re.fullmatch(pattern.replace("#", "([-+.0-9e]+)"), line):
                return action(*match.groups())
        self.errors.append('-113,"Undefined header"')
        return None


class Generator(Model):
    """It starts as someone left it: on, set for 50 ohms, with an old error, and channel 2 on."""

    def __init__(self, identity):
        super().__init__(identity)
        self.on, self.high_z, self.second_on, self.deaf_until = True, False, True, 0
        self.shape, self.hz, self.vpp, self.level, self.symmetry = "SIN", 1e3, 5.0, 0.0, 100
        self.errors.append('-410,"Query INTERRUPTED"')
        self.coupled = self.combined = False
        self.given = []  # each signal that the output has had
        self.rules += [(r"\*RST|.*(?:OUTP2|SOUR2|C2:).*", self.disturb)]
        maker = identity.split()[0].split(",")[0].lower()
        {"siglent": self.siglent, "tektronix": self.tektronix, "rigol": self.rigol}.get(
            maker, self.keysight)()

    def disturb(self):
        self.second_on = False

    def tie_channels(self):
        """Channel 2's frequency follows channel 1's, and its signal is added to channel 1's."""
        for model, uncouple, separate in (
                ("SDG", "COUP FCOUP,OFF", "C1:CMBN OFF"),
                ("AFG3", "SOUR1:FREQ:CONC OFF", 'SOUR1:COMB:FEED ""'),
                (",33[56]", "SOUR1:FREQ:COUP OFF", "SOUR1:COMB:FEED NONE"),
                (",DG[14]", "COUP OFF", None)):
            if re.search(model, self.identity):
                self.coupled, self.combined = True, bool(separate)
                self.rules += [(uncouple + "()", self.setter("coupled", kind=bool))]
                if separate:
                    self.rules += [(separate + "()", self.setter("combined", kind=bool))]

    def hear(self, line):
        before_hz = self.hz
        reply = super().hear(line)
        if self.coupled and self.hz != before_hz:
            self.disturb()
        factor = 1 if self.high_z else 2
        wave = () if self.shape == "DC" else (self.vpp * factor, self.hz)
        shape = "SAW" if self.shape == "RAMP" and self.symmetry != 50 else self.shape
        signal = (shape + "+CH2" * self.combined, self.level * factor, *wave)
        if self.on and "?" not in line and self.given[-1:] != [signal]:
            self.given.append(signal)
        return reply

    def common(self, source, output, load, states, infinity):
        self.rules += [
            (output + " (ON|OFF)", self.switch), (output + r"\?", lambda: states[self.on]),
            (f"{output}:{load} (INF)", self.setter("high_z", kind=bool)),
            (rf"{output}:{load}\?", lambda: infinity if self.high_z else "5.0E+01"),
            (source + "VOLT:UNIT VPP", lambda: None),
            (source + "FUNC:RAMP:SYMM #", self.setter("symmetry"))]

    def settings(self, source):
        self.rules += [
            (source + "FUNC (SIN|RAMP|SQU|DC)", self.set_shape),
            (source + "FREQ #", self.setter("hz")), (source + "VOLT #", self.setter("vpp")),
            (source + "VOLT:OFFS #", self.setter("level"))]

    def set_shape(self, shape):
        self.shape = shape
        if "AFG31" in self.identity:
            self.deaf_until = time.monotonic() + 0.07

    def keysight(self):
        source, output = ("", "OUTP") if "33220A" in self.identity else ("SOUR1:", "OUTP1")
        self.no_error = '+0,"No error"'
        self.common(source, output, "LOAD", "01", "9.9E+37")
        self.settings(source)
        self.rules += [
            (source + r"FREQ\? MAX", lambda: "+2.0E+05" if self.shape == "RAMP" else "+2.0E+07"),
            (source + r"APPL\?",
             lambda: f'"{self.shape} {self.hz:+.13E},{self.vpp:+.13E},{self.level:+.13E}"')]

    def tektronix(self):
        self.common("SOUR1:", "OUTP1", "IMP", "01", "99.0e36")
        self.settings("SOUR1:")
        self.rules += [
            (r"SOUR1:FUNC\?", lambda: self.shape), (r"SOUR1:FREQ\?", lambda: f"{self.hz:.10E}"),
            (r"SOUR1:VOLT\?", lambda: f"{self.vpp:.4E}"),
            (r"SOUR1:VOLT:OFFS\?", lambda: f"{self.level:.3f}")]

    def rigol(self):
        def apply(shape, *numbers):
            self.shape = shape
            self.setter("hz", "vpp", "level")(*numbers)

        def describe():
            if self.shape == "DC":
                return f'"DC,DEF,DEF,{self.level:E}"'
            return f'"{self.shape},{self.hz:E},{self.vpp:E},{self.level:E},0.000000E+00"'

        pro, dg4000 = "Pro" in self.identity, "DG4" in self.identity
        self.common("SOUR1:", "OUTP1", "LOAD", "01" if pro else ("OFF", "ON"),
                    "INFINITY" if dg4000 else "9.900000E+37")
        self.rules += [("SOUR1:APPL:(SIN|RAMP|SQU) #,#,#,0", apply), (r"SOUR1:APPL\?", describe)]
        if not pro:
            self.rules += [(r"SOUR1:FREQ\? MAX", lambda: "2.500000E+07")]
        if dg4000:
            self.rules += [("SOUR1:FUNC (DC)", self.set_shape),
                           ("SOUR1:APPL:USER 1,1,#,0", self.setter("level"))]
        else:
            self.rules += [(f"SOUR1:APPL:DC {'DEF,DEF' if pro else '1,1'},#",
                            lambda level: apply("DC", 1, 1, level))]

    def siglent(self):
        shapes = {"SINE": "SIN", "RAMP": "RAMP", "SQUARE": "SQU", "DC": "DC"}
        names = {"FRQ": "hz", "AMP": "vpp", "OFST": "level", "SYM": "symmetry"}

        def set_wave(text):
            words = text.split(",")
            for key, value in zip(words[::2], words[1::2]):
                if key == "WVTP":
                    self.shape = shapes[value]
                elif key in names:
                    setattr(self, names[key], float(value))

        def describe():
            shape = next(long for long, short in shapes.items() if short == self.shape)
            wave = (f"FRQ,{self.hz:.10g}HZ,PERI,{1 / self.hz:g}S,AMP,{self.vpp:g}V,"
                    f"AMPVRMS,{self.vpp / 2.83:g}Vrms,") * (shape != "DC")
            return f"C1:BSWV WVTP,{shape},{wave}OFST,{self.level:g}V"

        self.rules[2] = (r"SYST:ERR\?", lambda: "+0, No error")
        self.rules += [
            ("C1:OUTP (ON|OFF)", self.switch), ("C1:BSWV (.*)", set_wave),
            ("C1:OUTP LOAD,(HZ)", self.setter("high_z", kind=bool)), (r"C1:BSWV\?", describe),
            (r"C1:OUTP\?", lambda: f"C1:OUTP {'ON' if self.on else 'OFF'},"
                                   f"LOAD,{'HZ' if self.high_z else 50},PLRT,NOR")]


class Meter(Model):
    """It reads `source()` volts once it is set to, and until then ohms."""

    def __init__(self, identity, source):
        super().__init__(identity)
        self.on_serial, self.remote, self.volts, self.language = False, False, False, "SCPI"
        self.units = "VDC" if "MODEL 2000" in identity else ""
        self.source = source
        function = 'SENS:FUNC "(VOLT:DC)"' if "DMM6500" in identity else "CONF:(VOLT:DC)"
        if "DM3058" in identity:
            self.rules += [(r"MEAS:VOLT:DC\?", lambda: f"{self.source():e}")]
        else:
            self.rules += [(function, self.setter("volts", kind=bool)), (r"READ\?", self.read)]
        self.rules += [("SYST:(REM)", self.setter("remote", kind=bool)),
                       ("FORM:ELEM READ()", self.setter("units", kind=str)),
                       (r"\*LANG\?", lambda: self.language)]

    def read(self):
        if "34401A" in self.identity and self.on_serial and not self.remote:
            return None
        return f"{self.source() if self.volts else 47e3:+.8E}{self.units}"


class Supply(Model):
    """Someone left it at 12 V and 3 A, with output 2 selected. The part draws `load(volts)`."""

    def __init__(self, identity, load):
        super().__init__(identity)
        self.volts, self.limit, self.selected, self.load = 12.0, 3.0, False, load
        self.given = []  # each setting that the output has had
        volts, limit = self.setter("volts"), self.setter("limit")
        if "E363" in identity:
            self.rules += [("VOLT #", volts), ("CURR #", limit), ("OUTP (ON|OFF)", self.switch),
                           (r"OUTP\?", lambda: str(int(self.on))),
                           *self.meters(r" \(@1\)", 6)]
        elif "DP8" in identity:
            self.rules += [("APPL CH1,#,#", self.setter("volts", "limit")), *self.meters(" CH1", 4),
                           (r"OUTP\? CH1", lambda: "ON" if self.on else "OFF")]
        else:
            self.rules += [("CH1:VOLT #", volts), ("CH1:CURR #", limit), *self.meters(" CH1", 3),
                           (r"SYST:STAT\?", lambda: f"0x{0x224 | self.on << 4:04x}")]
        channel, select = ("CH1:", "INST (CH1)") if "SPD" in identity else ("", "INST:NSEL (1)")
        self.rules += [(select, self.setter("selected", kind=bool)),
                       ("OUTP CH1,(ON|OFF)", self.switch),
                       (channel + r"VOLT\?", lambda: f"{self.volts * self.selected:.3f}"),
                       (channel + r"CURR\?", lambda: f"{self.limit:.3f}")]

    def meters(self, channel, digits):
        def amps():
            return min(self.load(self.volts), self.limit) * self.on
        return [(r"MEAS:CURR\?" + channel, lambda: f"{amps():.{digits}f}"),
                (r"MEAS:VOLT\?" + channel,
                 lambda: f"{(self.volts - 0.002) * self.on * (amps() < self.limit):.3f}")]

    def switch(self, state):
        super().switch(state)
        self.on_switch(self.on)

    def on_switch(self, on):
        pass

    def hear(self, line):
        reply = super().hear(line)
        if self.on and self.given[-1:] != [(self.volts, self.limit)]:
            self.given.append((self.volts, self.limit))
        return reply
