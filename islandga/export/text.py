"""Verilog-A's identifiers, strings and comments, made from any text."""

import re
import textwrap
from collections.abc import Iterator
from itertools import chain, count

from islandga.errors import printable

INDENT = "    "
WIDTH = 100
_MAX_NAME_LENGTH = 100
_KEYWORDS = """
above abs absdelay absdelta abstol ac_stim access acos acosh aliasparam always analog analysis and
asin asinh assert assign atan atan2 atanh automatic begin branch buf bufif0 bufif1 case casex casez
ceil cell cmos config connect connectmodule connectrules continuous cos cosh cross ddt ddt_nature
ddx deassign default defparam design disable discipline discrete domain driver_update edge else end
endcase endconfig endconnectrules enddiscipline endfunction endgenerate endmodule endnature
endparamset endprimitive endspecify endtable endtask event exclude exp expm1 final_step
flicker_noise floor flow for force forever fork from function generate genvar ground highz0 highz1
hypot idt idt_nature idtmod if ifnone incdir include inf initial initial_step inout input instance
integer join laplace_nd laplace_np laplace_zd laplace_zp large last_crossing liblist library limexp
ln ln1p localparam log macromodule max medium merged min module nand nature negedge net_resolution
nmos noise_table noise_table_log nor noshowcancelled not notif0 notif1 or output parameter paramset
pmos posedge potential pow primitive pull0 pull1 pulldown pullup pulsestyle_ondetect
pulsestyle_onevent rcmos real realtime reg release repeat resolveto return rnmos rpmos rtran
rtranif0 rtranif1 scalared showcancelled signed sin sinh slew small specify specparam split sqrt
string strong0 strong1 supply0 supply1 table tan tanh task time timer tran tranif0 tranif1
transition tri tri0 tri1 triand trior trireg units unsigned use uwire vectored wait wand weak0
weak1 while white_noise wire wor wreal xnor xor zi_nd zi_np zi_zd zi_zp break continue root
"""
_IN_DISCIPLINES = """
current ddiscrete electrical kinematic kinematic_v logic magnetic rotational rotational_omega
thermal voltage Acceleration Angle Angular_Acceleration Angular_Force Angular_Velocity Charge
Current Flux Force Impulse Magneto_Motive_Force Position Power Temperature Velocity Voltage
Acc Alpha F I Imp MMF Omega Phi Pos Pwr Q Tau Temp Theta V Vel
"""


class Identifiers:
    """The names of one module."""

    def __init__(self) -> None:
        self._taken = {*_KEYWORDS.split(), *_IN_DISCIPLINES.split()}
        self._parameters: set[str] = set()

    def variable(self, wanted: str) -> str:
        return self._take(_numbered(_plain(wanted)))

    def port(self, wanted: str) -> str:
        return self._take(_spellings(_plain(wanted)))

    def parameter(self, wanted: str) -> str:
        """SPICE ignores case, so capitals avoid a keyword but not another parameter."""
        spellings = _spellings(_plain(wanted))
        name = self._take(each for each in spellings if each.lower() not in self._parameters)
        self._parameters.add(name.lower())
        return name

    def _take(self, candidates: Iterator[str]) -> str:
        name = next(each for each in candidates if each not in self._taken)
        self._taken.add(name)
        return name


def _plain(text: str) -> str:
    name = "_".join(re.findall(r"[A-Za-z0-9]+", text))[:_MAX_NAME_LENGTH]
    return name if name[:1].isalpha() else f"x{name}"


def _numbered(name: str) -> Iterator[str]:
    return chain([name], (f"{name}_{number}" for number in count(1)))


def _spellings(name: str) -> Iterator[str]:
    return chain([name, name.upper()], _numbered(name))


def string(text: object) -> str:
    escaped = printable(str(text)).replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'


def comment(text: str) -> list[str]:
    """A backslash at the end of a line would join the next line to it."""
    lines = (line for each in text.splitlines() for line in textwrap.wrap(printable(each), WIDTH))
    return [f"// {line} ." if line.endswith("\\") else f"// {line}" for line in lines]


def wrapped(code: str, depth: int) -> list[str]:
    """Code without strings, as indented lines."""
    return textwrap.wrap(
        code,
        WIDTH,
        initial_indent=INDENT * depth,
        subsequent_indent=INDENT * (depth + 1),
        break_long_words=False,
        break_on_hyphens=False,
    )
