"""Widgets for the rules that the library spells as text, such as `step:0.05` and `fraction:0.5`."""

from typing import NamedTuple

import streamlit as st

from dashboard.kit.address import kept


class Rule(NamedTuple):
    title: str
    meaning: str
    parameter: str = ""  # the label of what follows the colon
    example: str = ""


INCENTIVES = {
    "integer": Rule("Whole amounts", "Offers of 0, 1, 2, … cost their amount, as the paper defines."),
    "step": Rule("Multiples of a step", "For networks with fractional weights.", "Step", "0.05"),
    "quarters": Rule("Quarters", "0, ¼, ½, ¾ or all of the largest threshold, as in the paper's tables."),
    "fischetti": Rule("Fischetti's levels", "Five levels, with a discount on the larger ones."),
    "menu": Rule("My own menu", "Only the offers that you list.", "Offers, as amount=cost", "5=4,10=7,25=15"),
    "full": Rule("All or nothing", "A person gets their whole threshold, or nothing."),
}
THRESHOLDS = {
    "file": Rule("The network's own", "As they came with the network."),
    "paper": Rule("The paper's rule", "Random, around a share of the incoming weight.", "Mean factor", "0.7"),
    "fraction": Rule("A share of incoming weight", "The same share for everybody.", "Share", "0.5"),
    "constant": Rule("The same for all", "One threshold for everybody.", "Threshold", "2"),
}


def choose_rule(label: str, rules: dict[str, Rule], default: str) -> str:
    usual, usual_value = _split(default)
    kind = st.selectbox(
        label,
        rules,
        format_func=lambda kind: rules[kind].title,
        **kept(label.lower(), usual, rules.__contains__),
    )
    rule = rules[kind]
    st.caption(rule.meaning)
    if not rule.parameter:
        return kind
    example = usual_value if kind == usual and usual_value else rule.example
    return f"{kind}:{st.text_input(rule.parameter, **kept(kind, example))}"


def set_rule(label: str, rules: dict[str, Rule], text: str) -> None:
    kind, value = _split(text)
    st.session_state[label.lower()] = kind
    if rules[kind].parameter:
        st.session_state[kind] = value or rules[kind].example


def _split(text: str) -> tuple[str, str]:
    kind, _, value = text.lower().partition(":")
    return kind.strip(), value.strip()
