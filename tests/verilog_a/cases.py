"""Cards that switch on most of each model, with and without internal nodes."""

from tests.verilog_a.seeded import Case

_MOS = ((-0.31, 0.053, 1.17), (-0.63, 0.21, 0.57, 1.23), (0.011,), (-0.52, 0.0))
_P_MOS = tuple(tuple(-each for each in values) for values in _MOS)
_GAN = ((-0.4, 0.11, 2.3, 9.0), (-2.6, -2.2, -1.1, 0.3), (0.011,), (0.0,))
_RESISTOR = ((-2.1, 0.013, 0.7, 3.1), (-1.0, 0.0), (0.0, 0.4))

_PSP = dict.fromkeys(("swigate", "swimpact", "swgidl", "swedge", "swnud"), 1) | {
    "swjuncap": 3,
    **{"iginvlw": 100, "igovw": 3000, "agidlw": 1e-4, "a1o": 0.1, "ctl": 0.1, "cfl": 3e-4},
    **{"kuo": 1e-8, "kvtho": 1e-9, "rsw1": 100, "npo": 5e26, "lov": 2e-8},
}
_PSP_SIZE = {"l": 2e-7, "w": 4e-6, "nf": 4, "sa": 4e-7, "sb": 5e-7, "sd": 3e-7, "temp": 85}
_PSP_NODES = {"rgo": 30, "rsh": 8, "rshd": 9, "rbulko": 90, "rwello": 70, "rjunso": 50}
_LEAKS = {"igcmod": 1, "igbmod": 1, "gidlmod": 1}
_BULK = _LEAKS | {"agidl": 1e-9, "alpha0": 1e-8, "beta0": 5, "ku0": 1e-8, "kvth0": 1e-9}
_BULK_SIZE = {"l": 1e-7, "w": 9e-6, "nf": 12, "sa": 4e-7, "sb": 5e-7, "sd": 3e-7, "temp": -20}
_HEATED = {"shmod": 1, "rth0": 0.002, "cth0": 0}
_FIN = {"l": 2.4e-8, "nfin": 3, "nf": 2, "temp": 60}

CASES = (
    Case("ekv", "n", {"l": 1e-6, "w": 5e-6, "as": 1e-11}, {"temp": 60, "m": 3}, _MOS, False),
    Case("ekv", "p", {"type": -1, "vto": -0.5}, {"temp": -10}, _P_MOS, False),
    Case("psp103", "intrinsic", _PSP, _PSP_SIZE, _MOS, False),
    Case("psp103", "resistors", _PSP_NODES | {"type": -1}, {"l": 2e-7, "nrs": 1, "nrd": 2}, _P_MOS),
    Case("bsimbulk", "intrinsic", _BULK, _BULK_SIZE, _MOS, False),
    Case(
        "bsimbulk",
        "heated",
        _HEATED | {"rdsmod": 1, "rsh": 7, "rgatemod": 1, "rbodymod": 1},
        {"l": 1e-7, "w": 2e-6},
        _MOS,
    ),
    Case(
        "bsimcmg", "intrinsic", _LEAKS | {"rdsmod": 2, "bulkmod": 1, "iimod": 1}, _FIN, _MOS, False
    ),
    Case("bsimcmg", "heated", _HEATED | {"type": -1, "geomod": 1, "cgeomod": 1}, _FIN, _P_MOS),
    Case("bsimimg", "intrinsic", _LEAKS | {"rdsmod": 2}, {"temp": 100}, _MOS, False),
    Case("bsimimg", "heated", _HEATED | {"rdsmod": 1}, {"m": 2}, _MOS),
    Case("asmhemt", "intrinsic", {"shmod": 0, "gatemod": 1}, {"temp": 50}, _GAN, False),
    Case("asmhemt", "heated", {"rdsmod": 1, "trapmod": 1, "fp1mod": 1, "cth0": 0}, {}, _GAN),
    Case(
        "mvsg_cmc",
        "heated",
        {"cth": 0, "igmod": 1, "lgfp1": 1e-6, "lgs": 1e-6, "lgd": 2e-6},
        {},
        _GAN,
    ),
    Case(
        "r3_cmc",
        "heated",
        {"rc": 20, "ca": 1e-4, "dfinf": 0.02},
        {"c1": 2, "c2": 2, "a1": 1e-12, "a2": 1e-12, "l": 5e-6},
        _RESISTOR,
    ),
    Case(
        "r3_cmc", "without-contacts", {"isa": 1e-6, "cja": 1e-3}, {"a1": 1e-12, "m": 2}, _RESISTOR
    ),
)
