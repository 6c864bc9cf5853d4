"""An invented network in the spirit of the paper's Figure 1."""

from lcip_core.problem.network import Network


def three_circles() -> Network:
    """Three cycles of friends. Influence passes from the first to the second, and from both to the third.

    Algorithm 1 charges the circles 2, 3 − 2 and 4 − 3, so 4 in all. The optimum is 5, because Cleo needs
    one more than Ben can give her.
    """
    thresholds = {"Ada": 2, "Ben": 3, "Cleo": 4, "Dev": 3, "Eva": 4, "Finn": 4, "Gus": 4, "Hana": 5, "Ivo": 5}
    first = [("Ada", "Ben", 3), ("Ben", "Cleo", 3), ("Cleo", "Ada", 2)]
    second = [("Dev", "Eva", 4), ("Eva", "Finn", 4), ("Finn", "Dev", 2)]
    third = [("Gus", "Hana", 5), ("Hana", "Ivo", 3), ("Gus", "Ivo", 2), ("Ivo", "Gus", 3)]
    between = [("Ben", "Dev", 2), ("Cleo", "Gus", 1), ("Eva", "Gus", 2)]
    return Network.from_arcs(first + second + third + between, thresholds)
