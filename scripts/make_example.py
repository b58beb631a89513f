"""Write the synthetic data that ships with fourfold, to practise on. Nobody in it is real."""

import csv
import random
from collections.abc import Iterator
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "src/fourfold/analysis/examples"
OTHER_FOODS = {"chicken": 0.7, "salmon": 0.4, "rice_salad": 0.5, "green_salad": 0.6, "cheese": 0.35}

Row = dict[str, object]


def word(is_yes: bool) -> str:
    return "yes" if is_yes else "no"


def outbreak() -> Iterator[Row]:
    """The tiramisu causes the illness. The prosecco is innocent, but was served with it."""
    chance = random.Random(14).random
    for guest in range(1, 181):
        tiramisu = chance() < 0.5
        portions = 1 + (chance() < 0.35) if tiramisu else 0
        prosecco = chance() < (0.75 if tiramisu else 0.25)
        ill = chance() < (0.1, 0.55, 0.85)[portions]
        others = {food: "" if chance() < 0.01 else word(chance() < share) for food, share in OTHER_FOODS.items()}
        yield {
            "guest": guest,
            "age": 18 + int(65 * chance()),
            "sex": "F" if chance() < 0.5 else "M",
            "ill": word(ill),
            **others,
            "tiramisu": word(tiramisu),
            "portions": portions,
            "prosecco": word(prosecco),
        }


def line_list() -> Iterator[Row]:
    """The same guests as a questionnaire would have them, with some who stayed away or were ill beforehand."""
    chance = random.Random(15).random
    guests = list(outbreak())
    absent = [{"guest": guest, "age": 18 + int(65 * chance()), "ill": "no"} for guest in range(181, 193)]
    for each in guests + absent:
        day = 15 + int(3 * chance()) if each["ill"] == "yes" else 9 + int(4 * chance()) if chance() < 0.06 else None
        diarrhoea, vomiting = [("Y", ""), ("Y", "Y"), ("", "Y")][int(3 * chance())] if day else ("", "")
        yield {
            "guest": each["guest"],
            "age": each["age"],
            "attended": word(each in guests),
            "diarrhoea": diarrhoea,
            "vomiting": vomiting,
            "onset": f"{day:02}/06/2025" if day else "",
            "foods": ";".join(food for food in (*OTHER_FOODS, "tiramisu", "prosecco") if each.get(food) == "yes"),
        }


def births() -> Iterator[Row]:
    """Smoking and anaemia raise the risk. Rural mothers are more often anaemic, and living there does nothing else.

    Smoking is coded as on many questionnaires: 1 is yes, 2 is no and 9 is unknown.
    """
    chance = random.Random(3).random
    for mother in range(1, 421):
        rural = chance() < 0.45
        anaemia = chance() < (0.6 if rural else 0.12)
        smoked = chance() < 0.25
        risk = 0.1 * (3 if anaemia else 1) * (2 if smoked else 1)
        height = round(145 + 14 * (chance() + chance()))
        yield {
            "mother": mother,
            "age": round(17 + 12 * (chance() + chance())),
            "residence": "rural" if rural else "urban",
            "smoked": 9 if chance() < 0.02 else 1 if smoked else 2,
            "anaemia": word(anaemia),
            "height_cm": height,
            "weight_kg": round((16 + 6 * (chance() + chance())) * (height / 100) ** 2),
            "low_birth_weight": word(chance() < risk),
        }


def trial() -> Iterator[Row]:
    """The antibiotic halves wound infections in every subgroup, and causes diarrhoea."""
    chance = random.Random(1).random
    for patient in range(1, 481):
        treated = chance() < 0.5
        diabetes = chance() < 0.3
        infection = chance() < (0.34 if diabetes else 0.2) * (0.5 if treated else 1)
        yield {
            "patient": patient,
            "arm": "antibiotic" if treated else "placebo",
            "age": round(30 + 27 * (chance() + chance())),
            "sex": "female" if chance() < 0.5 else "male",
            "diabetes": word(diabetes),
            "infection": "" if chance() < 0.015 else word(infection),
            "diarrhoea": word(chance() < (0.13 if treated else 0.05)),
            "rash": word(chance() < 0.03),
        }


for make in (outbreak, line_list, births, trial):
    rows = list(make())
    with (FOLDER / f"synthetic_{make.__name__}.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
