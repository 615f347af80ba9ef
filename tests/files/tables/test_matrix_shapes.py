"""Matrices of yes and no or with no names, and attributes that list several values."""

import itertools
import random

import pytest

import bsp
from tests.conftest import SEEDS

NAMES = ["Oat", "Rye", "Barley", "Rice"]


def orders(names):
    return [["family", "duration"], *([name, 1] for name in names)]


def least(names, cost):
    """Over all sequences. None where a changeover is forbidden."""
    paths = ([cost(*pair) for pair in itertools.pairwise(each)] for each in itertools.permutations(names))
    return min((sum(path) for path in paths if None not in path), default=None)


def saved(folder, **tables):
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return [folder / f"{name}.csv" for name in tables]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_forbidden_changeovers_are_never_made(seed, tmp_path):
    rng = random.Random(seed)
    pairs = list(itertools.permutations(NAMES, 2))
    allowed, cost = {p: rng.random() < 0.6 for p in pairs}, {p: rng.randint(1, 9) for p in pairs}
    corner, yes, no = rng.choice(
        [
            ("from", "Yes", "No"),
            ("allowed", 1, 0),
            ("forbidden", "n", "y"),
            ("", "TRUE", "FALSE"),
            ("", "✓", "✗"),
        ]
    )
    kind = rng.choice(["time", "cost"])

    def matrix(corner, cell):
        return [[corner, *NAMES], *([g, *("" if g == i else cell((g, i)) for i in NAMES)] for g in NAMES)]

    tables = rng.choice(
        [
            {"a": matrix(corner, lambda p: yes if allowed[p] else no), "b": matrix(kind, cost.get)},
            {"a": matrix(kind, lambda p: cost[p] if allowed[p] else "forbidden")},
            {
                "a": [
                    ["from", "to", kind, "allowed"],
                    *([*p, cost[p], "yes" if allowed[p] else "no"] for p in pairs),
                ]
            },
        ]
    )
    result = bsp.solve(bsp.read_tables(orders(NAMES), saved(tmp_path, **tables)), threads=1)
    assert result.cost == least(NAMES, lambda *pair: cost[pair] if allowed[pair] else None)


@pytest.mark.parametrize(("corner", "diagonal"), [("cleaning needed", ""), ("from", "No")])
def test_a_yes_that_could_call_for_a_wash_is_refused(corner, diagonal):
    matrix = [[corner, "Oat", "Rye"], ["Oat", diagonal, "Yes"], ["Rye", "No", diagonal]]
    with pytest.raises(bsp.InputError, match="allowed, or that one is needed"):
        bsp.read_tables(orders(NAMES[:2]), matrix)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_matrix_with_no_names_is_in_the_order_of_the_families(seed, tmp_path):
    rng = random.Random(seed)
    names = rng.choice([NAMES, ["1", "2", "3", "4"], ["F2", "F9", "F10"]])
    cells = [[0 if g == i else rng.randint(1, 20) for i in names] for g in names]
    labelled = [[name, *row] for name, row in zip(names, cells, strict=True)]
    forms = [cells, [["Setup times"], *cells], [names, *cells], *[labelled] * (names[0] != "1")]
    (path,) = saved(tmp_path, setup_times=rng.choice(forms))
    assert bsp.read_tables(orders(names), path) == bsp.read_tables(
        orders(names), [["time", *names], *labelled]
    )


@pytest.mark.parametrize(
    ("names", "message"),
    [(["Rye", "Oat", "Rye"], "order is not clear"), (NAMES, "2 rows and no names, for 4")],
)
def test_a_matrix_with_no_names_is_refused_if_they_are_not_clear(names, message):
    with pytest.raises(bsp.InputError, match=message):
        bsp.read_tables(orders(names), [[0, 1], [2, 0]], matrix="time")


def test_a_fault_in_a_matrix_with_no_names_has_its_own_column():
    with pytest.raises(bsp.InputError, match="row 1, column B"):
        bsp.read_tables(orders(["Oat", "Rye"]), [[0, -1], [2, 0]], matrix="time")


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_dearest_allergen_that_is_left_sets_the_wash(seed):
    rng = random.Random(seed)
    wash = {"peanut": 450, "soy": 90, "egg": 200}
    held = {name: rng.sample(list(wash), rng.randint(0, 3)) for name in NAMES}
    held["Oat"] = list(wash)
    joint, blank = rng.choice([", ", ";", " + ", "/", " and ", " "]), rng.choice(["none", None])
    families = [["family", "allergens"], *([name, joint.join(each) or blank] for name, each in held.items())]
    rules = [["attribute", "from", "to", "cost"], *(["allergens", a, "*", wash[a]] for a in wash)]
    problem = bsp.read_tables(orders(NAMES), [*rules, ["allergens", "*", "*", 40]], families)
    for (g, before), (i, after) in itertools.permutations(enumerate(map(set, held.values())), 2):
        right = max((wash[each] for each in before - after), default=40 * (before != after))
        assert problem.setup_cost[g, i] == right


def test_a_list_that_a_rule_names_whole_is_one_value():
    families = [["family", "mix"], ["Oat", "soy, peanut"], ["Rye", "peanut"], ["Rice", "0,5 l"]]
    rules = [["attribute", "from", "to", "cost"], ["mix", "peanut, soy", "*", 3], ["mix", "*", "*", 9]]
    problem = bsp.read_tables(orders(["Oat", "Rye", "Rice"]), rules, families)
    assert problem.setup_cost.tolist() == [[0, 3, 3], [9, 0, 9], [9, 9, 0]]


def test_a_plant_takes_such_lists_too():
    plant = bsp.Plant()
    for name, allergens in (("Satay", "peanut, soy"), ("Ketchup", "none")):
        plant.add_product(name, attributes={"allergens": allergens})
        plant.add_order(name, name, duration=1)
    plant.add_changeover("peanut", "*", cost=450, attribute="allergens")
    plant.add_changeover("*", "*", cost=40, attribute="allergens")
    assert plant.problem().setup_cost.tolist() == [[0, 450], [40, 0]]
