"""Write the synthetic outbreak that ships with fourfold, and the README's figure of it. Nobody in it is real.

The tiramisu causes the illness. The prosecco is innocent, but was served with it.
"""

import csv
import random
from pathlib import Path

import fourfold

ROOT = Path(__file__).resolve().parents[1]
TARGET = ROOT / "src/fourfold/analysis/examples/synthetic_outbreak.csv"
OTHER_FOODS = {"chicken": 0.7, "salmon": 0.4, "rice_salad": 0.5, "green_salad": 0.6, "cheese": 0.35}
chance = random.Random(14).random

with TARGET.open("w", newline="", encoding="utf-8") as file:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["guest", "age", "sex", "ill", *OTHER_FOODS, "tiramisu", "portions", "prosecco"])
    for guest in range(1, 181):
        tiramisu = chance() < 0.5
        portions = 1 + (chance() < 0.35) if tiramisu else 0
        prosecco = chance() < (0.75 if tiramisu else 0.25)
        ill = chance() < (0.1, 0.55, 0.85)[portions]
        answers = ["" if chance() < 0.01 else "yes" if chance() < share else "no" for share in OTHER_FOODS.values()]
        ill_word, tiramisu_word, prosecco_word = ("yes" if each else "no" for each in (ill, tiramisu, prosecco))
        age, sex = 18 + int(65 * chance()), "F" if chance() < 0.5 else "M"
        writer.writerow([guest, age, sex, ill_word, *answers, tiramisu_word, portions, prosecco_word])

# The same guests as a questionnaire would have them, with some who stayed away and some who were ill beforehand.
chance = random.Random(15).random
with TARGET.open(encoding="utf-8") as file:
    guests = list(csv.DictReader(file))
absent = [{"guest": str(guest), "age": str(18 + int(65 * chance())), "ill": "no"} for guest in range(181, 193)]
with TARGET.with_name("synthetic_line_list.csv").open("w", newline="", encoding="utf-8") as file:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["guest", "age", "attended", "diarrhoea", "vomiting", "onset", "foods"])
    for each in guests + absent:
        day = 15 + int(3 * chance()) if each["ill"] == "yes" else 9 + int(4 * chance()) if chance() < 0.06 else None
        symptoms = [("Y", ""), ("Y", "Y"), ("", "Y")][int(3 * chance())] if day else ("", "")
        foods = ";".join(name for name in (*OTHER_FOODS, "tiramisu", "prosecco") if each.get(name) == "yes")
        onset = f"{day:02}/06/2025" if day else ""
        writer.writerow([each["guest"], each["age"], "yes" if "sex" in each else "no", *symptoms, onset, foods])

figure = fourfold.analyze(TARGET, design="cohort", outcome="ill", exposure="all").plot()
figure.savefig(ROOT / "docs/images/outbreak.png", dpi=110, metadata={"Software": None})

sheet = fourfold.summary_of_findings(
    outcomes={
        "another operation": ((12, 229), (90, 226)),
        "transfusion": ((44, 223), (4, 223)),
        "infection": "RR 1.8 (0.7-4.6)",
    },
    baseline_risks={"another operation": 0.25, "infection": 0.03},
    treated_label="a new hip",
    control_label="screws",
    follow_up="2 years",
    per=100,
).plot("patient-sheet")
sheet.savefig(ROOT / "docs/images/patient-sheet.png", dpi=90, metadata={"Software": None})
