"""Real networks that networkx bundles. Each tie runs both ways."""

import networkx as nx

from lcip_core.problem.network import Network


def karate() -> Network:
    return Network.from_networkx(nx.karate_club_graph())


def les_miserables() -> Network:
    return Network.from_networkx(nx.les_miserables_graph())


def florentine() -> Network:
    return Network.from_networkx(nx.florentine_families_graph())
