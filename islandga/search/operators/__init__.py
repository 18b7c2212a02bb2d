"""The operators that a recipe can name. A new one is a function and a line here."""

from islandga.search.operators import crossover, mutation, replacement, topology

CROSSOVERS = {"differential": crossover.differential, "blend": crossover.blend}
MUTATIONS = {"gaussian": mutation.gaussian, "count": mutation.by_count}
TOPOLOGIES = {"ring": topology.ring, "torus": topology.torus, "full": topology.fully_connected}
REPLACEMENTS = {
    "if_fitter": replacement.if_fitter,
    "worst": replacement.worst,
    "random": replacement.at_random,
}
