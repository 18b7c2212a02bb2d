"""Units, descriptions and physical ranges of BSIMSOI's parameters, beyond the shared ones."""

from math import inf

from islandga.models.bsim.descriptions import SHARED
from islandga.models.bsim.descriptions.instance import SHARED_INSTANCE
from islandga.models.bsim.descriptions.leakage import tunnelling_exponent
from islandga.models.bsim.descriptions.process import OFFSET
from islandga.models.bsim.descriptions.rows import Rows
from islandga.models.ranges import (
    BURIED_OXIDE,
    EMISSION,
    GATE_OXIDE,
    GRADING,
    NON_NEGATIVE,
    SILICON_FILM,
    TUNNELLING_EMISSION,
    UNIT_INTERVAL,
)

_PROCESS: Rows = {
    "tsi": ("m", "Silicon film thickness", SILICON_FILM),
    "tbox": ("m", "Buried oxide thickness", BURIED_OXIDE),
    "nsub": ("cm^-3", "Substrate doping; negative if opposite in type to the body", (-1e21, 1e21)),
    "dwbc": ("m", "Channel width reduction at an edge with a body contact", OFFSET),
}

_CHANNEL: Rows = {
    "k1w1": ("m", "Narrow-width coefficient of k1"),
    "k1w2": ("m", "Width offset in the k1w1 term"),
    "ketas": ("V", "Addition to the surface potential in the bulk-charge effect", NON_NEGATIVE),
    "ud": ("", "Mobility degradation by Coulomb scattering, in mobmod 4"),
    "ud1": ("", "Temperature exponent of ud"),
    "prwg": ("1/V", "Rise of the series resistance with gate overdrive; its fall in rdsmod 1"),
}

_BODY_CONTACT: Rows = {
    "rbody": ("ohm/sq", "Sheet resistance of the body under the gate", NON_NEGATIVE),
    "rbsh": ("ohm/sq", "Sheet resistance of the path to the body contact", NON_NEGATIVE),
    "rhalo": ("ohm/m", "Resistance of each halo per unit of channel width", NON_NEGATIVE),
    "frbody": ("", "Layout factor on the body resistance under the gate", NON_NEGATIVE),
}

_FULL_DEPLETION: Rows = {
    "vbsa": ("V", "Offset of the body potential at full depletion", (-2, 2)),
    "k1b": ("", "Back-gate coupling factor", NON_NEGATIVE),
    "k2b": ("", "Short-channel reduction of the back-gate coupling"),
    "dk2b": ("", "Decay rate of the k2b term with length", NON_NEGATIVE),
    "dvbd0": ("", "Magnitude of the short-channel rise of the body potential"),
    "dvbd1": ("", "Decay rate of the dvbd0 term with length", NON_NEGATIVE),
    "nofffd": ("", "Smoothing of the surface potential at threshold, in kT/q", NON_NEGATIVE),
    "vofffd": ("V", "Threshold offset in the depleted film's surface potential", (-1, 1)),
    "moinfd": ("1/V^0.5", "Coefficient of the depleted film's potential rise", NON_NEGATIVE),
    "vsce": ("V", "Offset of Vds in the drain's coupling to the body, in fdmod 1"),
    "cdsbs": ("F/m^2", "Coupling capacitance from drain to body, in fdmod 1", NON_NEGATIVE),
    "vbs0pd": ("V", "Body potential below which soimod 3 selects partial depletion"),
    "vbs0fd": ("V", "Body potential above which soimod 3 selects full depletion"),
}

# The multiplication is alpha0 exp(V / (beta2 + beta1 V + beta0 V^2)), with V = Vds - Vdsatii.
# ALPHA0 and BETA0 therefore differ from those of the bulk models.
_IMPACT_IONISATION: Rows = {
    "alpha0": ("", "Ratio of ionisation current to channel current at Vdsatii", (0, 10)),
    "beta0": ("1/V", "Quadratic term of the ionisation voltage scale", NON_NEGATIVE),
    "beta1": ("", "Linear term of the ionisation voltage scale", NON_NEGATIVE),
    "beta2": ("V", "Constant term of the ionisation voltage scale", NON_NEGATIVE),
    "vdsatii0": ("V", "Ionisation onset voltage Vdsatii at threshold", NON_NEGATIVE),
    "tii": ("", "Temperature coefficient of vdsatii0"),
    "lii": ("V m", "Short-channel reduction of Vdsatii", NON_NEGATIVE),
    "esatii": ("V/m", "Saturation field in the gate-bias term of Vdsatii", NON_NEGATIVE),
    "sii0": ("", "Gate-bias coefficient of Vdsatii", NON_NEGATIVE),
    "sii1": ("1/V", "Reduction of sii0 with gate overdrive", NON_NEGATIVE),
    "sii2": ("", "Part of the gate-bias term of Vdsatii that sii1 does not reduce"),
    "siid": ("1/V", "Reduction of sii0 with drain bias", NON_NEGATIVE),
    "fbjtii": ("", "Weight of the bipolar current in ionisation, in iiimod 0", NON_NEGATIVE),
    "ebjtii": ("1/V", "Length-independent avalanche coefficient, in iiimod 1", NON_NEGATIVE),
    "cbjtii": ("m/V", "Avalanche coefficient, divided by Leff, in iiimod 1", NON_NEGATIVE),
    "abjtii": ("V^(1-MBJTII)", "Factor in the avalanche exponent, in iiimod 1", NON_NEGATIVE),
    "mbjtii": ("", "Grading coefficient of the body-drain junction, in iiimod 1", GRADING),
    "vbci": ("V", "Built-in potential of the body-drain junction, in iiimod 1", (0, 1.5)),
    "tvbci": ("", "Temperature coefficient of vbci"),
}

_JUNCTIONS: Rows = {
    "isdif": ("A/m^2", "Saturation current of injection into the diffusion", NON_NEGATIVE),
    "ndiode": ("", "Emission coefficient of the diffusion and bipolar currents", EMISSION),
    "xdif": ("", "Activation energy of the diffusion current, in band gaps", (0, 5)),
    "isrec": ("A/m^2", "Saturation current of depletion-layer recombination", NON_NEGATIVE),
    "nrecf0": ("", "Emission coefficient of forward recombination", EMISSION),
    "nrecr0": ("", "Emission coefficient of reverse generation", TUNNELLING_EMISSION),
    "vrec0": ("V", "Voltage scale of reverse generation; 0 makes it constant", NON_NEGATIVE),
    "xrec": ("", "Activation energy of recombination, in band gaps", (0, 5)),
    "ntrecf": ("", "Temperature coefficient of nrecf0"),
    "ntrecr": ("", "Temperature coefficient of nrecr0"),
    "istun": ("A/m^2", "Saturation current of reverse junction tunnelling", NON_NEGATIVE),
    "ntun": ("", "Emission coefficient of junction tunnelling", TUNNELLING_EMISSION),
    "vtun0": ("V", "Voltage scale of junction tunnelling; 0 turns it off", NON_NEGATIVE),
    "xtun": ("", "Temperature coefficient of junction tunnelling"),
}

_BIPOLAR: Rows = {
    "isbjt": ("A/m^2", "Saturation current of the parasitic bipolar transistor", NON_NEGATIVE),
    "xbjt": ("", "Activation energy of the bipolar current, in band gaps", (0, 5)),
    "ln": ("m", "Diffusion length of minority carriers in the body", (1e-9, 1e-2)),
    "lbjt0": ("m", "Reference length of the bipolar current", NON_NEGATIVE),
    "nbjt": ("", "Exponent of length in the bipolar current", NON_NEGATIVE),
    "vabjt": ("V", "Early voltage of the bipolar transistor", NON_NEGATIVE),
    "aely": ("V/m", "Length coefficient of the bipolar Early voltage", NON_NEGATIVE),
    "ahli": ("", "High-injection coefficient of the bipolar current", NON_NEGATIVE),
}

_GATE_TUNNELLING: Rows = {
    "toxqm": ("m", "Oxide thickness for gate tunnelling", GATE_OXIDE),
    "ebg": ("V", "Oxide voltage at the onset of valence-band tunnelling", (0, 5)),
    "alphagb1": ("1/V", "Constant term of the gate-to-body exponent in inversion", NON_NEGATIVE),
    "betagb1": ("1/V^2", "Oxide-voltage coefficient of alphagb1", NON_NEGATIVE),
    "vgb1": ("V", "Voltage scale of the alphagb1 exponent; 0 means infinite", NON_NEGATIVE),
    "vevb": ("V", "Turn-on width of gate-to-body tunnelling in inversion", NON_NEGATIVE),
    "alphagb2": ("1/V", "Constant term of the gate-to-body exponent in accumulation", NON_NEGATIVE),
    "betagb2": ("1/V^2", "Oxide-voltage coefficient of alphagb2", NON_NEGATIVE),
    "vgb2": ("V", "Voltage scale of the alphagb2 exponent; 0 means infinite", NON_NEGATIVE),
    "vecb": ("V", "Turn-on width of gate-to-body tunnelling in accumulation", NON_NEGATIVE),
    "voxh": ("V", "Upper limit of the oxide voltage in gate-to-body tunnelling", NON_NEGATIVE),
    "deltavox": ("V", "Smoothing of the voxh limit", NON_NEGATIVE),
    **tunnelling_exponent("bcp2", "gate-to-body-contact"),
}

_SELF_HEATING: Rows = {
    "rth0": ("K m/W", "Thermal resistance times width", NON_NEGATIVE),
    "wth0": ("m", "Width offset in the thermal resistance", NON_NEGATIVE),
}

_CHARGES: Rows = {
    "delvt": ("V", "Shift of the threshold and the flat band, for C-V", (-1, 1)),
    "voffcv": ("V", "Subthreshold offset of the inversion charge, in vgstcvmod 2", (-1, 1)),
    "minvcv": ("", "Moderate-inversion coefficient of the charge, in vgstcvmod 2"),
    "fbody": ("", "Factor on the body charge", NON_NEGATIVE),
    "kb1": ("", "Factor on the capacitance from body to substrate", NON_NEGATIVE),
    "cgeo": ("F/m", "Gate-substrate overlap capacitance per length", (0, 1e-7)),
    "cjswg": ("F/m", "Zero-bias junction capacitance per width, in a film of 100 nm", (0, 1e-7)),
    "tt": ("s", "Transit time of the junctions' diffusion charge", NON_NEGATIVE),
    "ldif0": ("", "Length coefficient of the diffusion charge", NON_NEGATIVE),
    "ndif": ("", "Exponent of length in the diffusion charge"),
    "csdmin": ("F/m^2", "Capacitance of the diffusions to a depleted substrate", NON_NEGATIVE),
    "vsdfb": ("V", "Flat-band voltage of the substrate under the diffusions"),
    "vsdth": ("V", "Threshold voltage of the substrate under the diffusions"),
    "asd": ("", "Position of the steepest point between vsdfb and vsdth", UNIT_INTERVAL),
    "csdesw": ("F/m", "Fringe capacitance of the diffusions to the substrate", (0, 1e-8)),
    "dlcb": ("m", "Further length reduction for the body charge", OFFSET),
    "dlbg": ("m", "Length extension at each end for the back-gate charge", OFFSET),
    "dtoxcv": ("m", "Reduction of the oxide thickness for C-V", (-1e-8, 1e-8)),
    "cfrcoeff": ("", "Factor on the fringe capacitance", (1, 2)),
}

CARD_ROWS: Rows = {
    **SHARED,
    **_PROCESS,
    **_CHANNEL,
    **_BODY_CONTACT,
    **_FULL_DEPLETION,
    **_IMPACT_IONISATION,
    **_JUNCTIONS,
    **_BIPOLAR,
    **_GATE_TUNNELLING,
    **_SELF_HEATING,
    **_CHARGES,
}

INSTANCE_ROWS: Rows = {
    **SHARED_INSTANCE,
    "soimod": ("", "Overrides the card's soimod", (0, 3)),
    "frbody": ("", "Overrides the card's frbody", NON_NEGATIVE),
    "rth0": ("K m/W", "Overrides the card's rth0", NON_NEGATIVE),
    "bjtoff": ("", "1 turns off the bipolar transistor's collector current", UNIT_INTERVAL),
    "floating_b": ("", "1 if the body has no contact and floats", UNIT_INTERVAL),
    "nbc": ("", "Number of channel edges with a body contact", (0, 2)),
    "nseg": ("", "Number of segments into which the width is divided", (1, inf)),
    "nrb": ("", "Number of squares in the path to the body contact", NON_NEGATIVE),
    "pdbcp": ("m", "Drain junction perimeter that the body contact adds", NON_NEGATIVE),
    "psbcp": ("m", "Source junction perimeter that the body contact adds", NON_NEGATIVE),
    "agbcp": ("m^2", "Gate area that the body contact adds", NON_NEGATIVE),
    "agbcp2": ("m^2", "Gate area over the body contact that is doped like it", NON_NEGATIVE),
    "aebcp": ("m^2", "Area over the substrate that the body contact adds", NON_NEGATIVE),
    "agbcpd": ("m^2", "Gate area that the body contact adds, for tunnelling", NON_NEGATIVE),
}
