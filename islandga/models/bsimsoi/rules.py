"""The checks that ngspice makes on a BSIMSOI card at each size and temperature.

Left out: its warning that PD or PS is less than W, which is about the instance, and its checks
on passive parameters.
"""

from collections.abc import Iterator

from islandga.models.bsimsoi.device import Device, capacitive_size
from islandga.models.model import Rule
from islandga.models.parameters import Value

# fmt: off
_NOT_NEGATIVE_AT_SIZE = ("lpe0", "dvt0", "nfactor", "cdsc", "cdscd", "eta0", "pdiblc1", "pdiblc2",
                         "alphagb1", "betagb1", "alphagb2", "betagb2")
_NOT_NEGATIVE_ON_CARD = (
    "ntun", "ntund", "ndiode", "ndioded", "isbjt", "idbjt", "isdif", "iddif", "isrec", "idrec",
    "istun", "idtun", "vrec0", "vrec0d", "vtun0", "vtun0d", "nbjt", "aely", "ahli", "ahlid",
    "rbody", "rbsh", "rhalo", "ntox", "ebg", "vevb", "vgb1", "vecb", "vgb2", "voxh",
    "k1w1", "k1w2", "ketas", "dwbc", "dlbg", "agidl", "bgidl", "egidl", "agisl", "bgisl", "egisl",
    "beta0", "beta1", "beta2", "tii", "lii", "sii1", "sii2", "siid", "fbjtii", "esatii",
    "cgso", "cgdo", "cgeo", "tt", "csdmin", "csdesw", "asd", "rth0",
)
# fmt: on


def rules(device: Device) -> Iterator[Rule]:
    yield from _fatal(device)
    for broken, message in _warnings(device):
        yield Rule(broken, message, fatal=False)
    for broken, message in _paramchk_warnings(device):
        yield Rule(broken & (device.p.paramchk == 1), message, fatal=False)


def _fatal(device: Device) -> Iterator[Rule]:
    p = device.p
    leff_cv, weff_cv = capacitive_size(device)
    yield Rule(device.leff <= 0, "lint leaves no channel length")
    yield Rule(device.weff <= 0, "wint leaves no channel width")
    yield Rule(leff_cv <= 0, "dlc leaves no channel length")
    yield Rule(weff_cv <= 0, "dwc leaves no channel width")
    yield Rule(leff_cv <= p.dlcb, "dlcb leaves no channel length")
    yield Rule(leff_cv + 2 * p.dlbg <= p.dlcb, "dlbg leaves no channel length")
    for name in ("tox", "toxm", "toxp", "toxqm", "tbox", "nch", "pclm", "nigc", "poxedge", "pigcd"):
        yield Rule(p[name] <= 0, f"{name} is not positive")
    for name in ("ngate", "dvt1", "dvt1w", "dsub", "drout", "delta", "clc", "toxref"):
        yield Rule(p[name] < 0, f"{name} is negative")
    for name in ("fprout", "pdits", "pditsl"):
        yield Rule(p[name] < 0, f"{name} is negative")
    for name in ("w0", "b1"):
        yield Rule(p[name] == -device.weff, f"{name} cancels the channel width")
    for name in ("lpe0", "lpeb"):
        yield Rule(p[name] < -device.leff, f"{name} is below minus the channel length")
    yield Rule(p.ngate > 1e25, "ngate is above 1e25")
    yield Rule(p.tox <= p.dtoxcv, "dtoxcv leaves no oxide")
    yield Rule(device.instance.nf < 1, "nf is below 1")
    yield Rule(device.carriers.u0 <= 0, "u0 is not positive")
    yield Rule(device.carriers.vsat <= 0, "vsat is not positive at this temperature")


def _warnings(device: Device) -> Iterator[tuple[Value, str]]:
    p = device.p
    acde = p.acde * (p.nch / 2e16) ** -0.25
    yield (p.noff < 0.1) | (p.noff > 4), "noff is outside 0.1 to 4"
    yield (p.moin < 5) | (p.moin > 25), "moin is outside 5 to 25"
    yield p.moinfd < 5, "moinfd is below 5"
    yield (p.capmod == 3) & ((acde < 0.1) | (acde > 1.6)), "acde is outside 0.1 to 1.6"
    yield p.deltavox <= 0, "deltavox is not positive"
    yield p.rdsw < 0, "rdsw is negative"
    yield (p.rdsw >= 0) & (device.rds0 < 1e-3), "the series resistance is below 1 milliohm"
    yield (p.cfrcoeff < 1) | (p.cfrcoeff > 2), "cfrcoeff is outside 1 to 2"
    for name in ("rdw", "rsw", "rdwmin", "rswmin"):
        negative = p[name] + p.prt * device.temp_ratio_m1 < 0
        yield (p.rdsmod == 1) & negative, f"{name} is negative at this temperature"


def _paramchk_warnings(device: Device) -> Iterator[tuple[Value, str]]:
    p, card = device.p, device.card
    leff_cv, weff_cv = capacitive_size(device)
    yield (device.leff <= 5e-8) | (leff_cv <= 5e-8), "the channel length is 50 nm or less"
    yield (device.weff <= 1e-7) | (weff_cv <= 1e-7), "the channel width is 100 nm or less"
    for name in _NOT_NEGATIVE_AT_SIZE:
        yield p[name] < 0, f"{name} is negative"
    for name in _NOT_NEGATIVE_ON_CARD:
        yield card[name] < 0, f"{name} is negative"
    for name in ("w0", "b1"):
        yield abs(p[name] + device.weff) < 1e-7, f"{name} nearly cancels the channel width"
    for name in ("cgidl", "cgisl"):
        yield abs(card[name]) < 1e-9, f"{name} is nearly zero"
    yield p.tox < 1e-9, "tox is below 1 nm"
    yield (p.nch <= 1e15) | (p.nch >= 1e21) | (card.nch > 1e20), "nch is outside 1e15 to 1e20"
    yield abs(p.nsub) >= 1e21, "nsub is 1e21 or more"
    yield ((p.ngate > 0) & (p.ngate <= 1e18)) | (card.ngate > 1e23), "ngate is outside 1e18 to 1e23"
    yield (p.a2 < 0.01) | (p.a2 > 1), "a2 is outside 0.01 to 1"
    yield device.carriers.vsat < 1e3, "vsat is below 1000 at this temperature"
    yield p.xj > p.tsi, "xj is deeper than the film"
    yield (p.capmod < 2) | (p.capmod > 3), "capmod is neither 2 nor 3"
